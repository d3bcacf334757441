#include "harness/sandbox/linux/socket.hpp"

#include <algorithm>
#include <cstring>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

namespace hearsay::sandbox {

int Socket::take_error(const Descriptor& theirs) {
  if (kind == Kind::udp && error != 0) take_token(theirs);
  // The pair may have an error of its own for the same event.
  int ignored = 0;
  socklen_t size = sizeof ignored;
  getsockopt(theirs.get(), SOL_SOCKET, SO_ERROR, &ignored, &size);
  return std::exchange(error, 0);
}

Time Socket::timeout_for(short events) const {
  const auto found = options.find({SOL_SOCKET, events == POLLIN ? SO_RCVTIMEO : SO_SNDTIMEO});
  timeval time{};
  if (found == options.end() || found->second.size() < sizeof time) return no_time;
  std::memcpy(&time, found->second.data(), sizeof time);
  const Time timeout =
      std::chrono::seconds(time.tv_sec % INT32_MAX) + std::chrono::microseconds(time.tv_usec);
  return timeout > Time() ? timeout : no_time;
}

int Socket::option(int level, int name) const {
  static const std::map<std::pair<int, int>, int> at_first{
      {{SOL_SOCKET, SO_RCVBUF}, buffer_bytes / 2},
      {{SOL_SOCKET, SO_SNDBUF}, buffer_bytes / 2},
      {{SOL_SOCKET, SO_RCVLOWAT}, 1},
      {{IPPROTO_IP, IP_TTL}, 64},
      {{IPPROTO_TCP, TCP_MAXSEG}, 1448},
      {{IPPROTO_TCP, TCP_KEEPIDLE}, 7200},
      {{IPPROTO_TCP, TCP_KEEPINTVL}, 75},
      {{IPPROTO_TCP, TCP_KEEPCNT}, 9}};
  int value = 0;
  if (const auto set = options.find({level, name}); set != options.end()) {
    std::memcpy(&value, set->second.data(), std::min(sizeof value, set->second.size()));
  } else if (const auto usual = at_first.find({level, name}); usual != at_first.end()) {
    value = usual->second;
  }
  return value;
}

void Socket::add_token() const { send(end.get(), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL); }

void Socket::take_token(const Descriptor& theirs) {
  char token = 0;
  recv(theirs.get(), &token, 1, MSG_DONTWAIT);
}

}  // namespace hearsay::sandbox
