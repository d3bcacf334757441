#include "harness/sandbox/linux/socket.hpp"

#include <cstring>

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

int Socket::option(int level, int name, int otherwise) const {
  const auto found = options.find({level, name});
  if (found != options.end() && found->second.size() >= sizeof otherwise) {
    std::memcpy(&otherwise, found->second.data(), sizeof otherwise);
  }
  return otherwise;
}

void Socket::add_token() const { send(end.get(), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL); }

void Socket::take_token(const Descriptor& theirs) {
  char token = 0;
  recv(theirs.get(), &token, 1, MSG_DONTWAIT);
}

}  // namespace hearsay::sandbox
