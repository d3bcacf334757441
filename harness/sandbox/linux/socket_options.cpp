#include "harness/sandbox/linux/socket_options.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "harness/sandbox/linux/tracee.hpp"

namespace hearsay::sandbox {
namespace {

int socket_level_number(Socket& socket, const Descriptor& theirs, int name) {
  const bool is_tcp = socket.kind == Socket::Kind::tcp;
  switch (name) {
    case SO_ERROR:
      return socket.take_error(theirs);
    case SO_TYPE:
      return is_tcp ? SOCK_STREAM : SOCK_DGRAM;
    case SO_DOMAIN:
      return AF_INET;
    case SO_PROTOCOL:
      return is_tcp ? IPPROTO_TCP : IPPROTO_UDP;
    case SO_ACCEPTCONN:
      return socket.is_listening ? 1 : 0;
    case SO_RCVBUF:
    case SO_SNDBUF:
      return 2 * std::clamp(socket.option(SOL_SOCKET, name), 0, Socket::buffer_bytes);
    default:
      return socket.option(SOL_SOCKET, name);
  }
}

bool is_switch(int level, int name) {
  constexpr std::array switches{SO_KEEPALIVE, SO_REUSEADDR, SO_REUSEPORT, SO_BROADCAST};
  return level == SOL_SOCKET ? std::ranges::count(switches, name) > 0
                             : level == IPPROTO_TCP && name == TCP_NODELAY;
}

std::size_t size_of_option(int level, int name) {
  if (level != SOL_SOCKET) return sizeof(int);
  if (name == SO_RCVTIMEO || name == SO_SNDTIMEO) return sizeof(timeval);
  return name == SO_LINGER ? sizeof(linger) : sizeof(int);
}

bool has_level(const Socket& socket, int level) {
  return level != IPPROTO_IPV6 && (level != IPPROTO_TCP || socket.kind == Socket::Kind::tcp);
}

}  // namespace

void set_option(Socket& socket, int level, int name, std::string value) {
  if (!has_level(socket, level)) throw CallFails(ENOPROTOOPT);
  if (level == IPPROTO_IP && name == IP_ADD_MEMBERSHIP) throw CallFails(ENODEV);
  if (level == SOL_SOCKET && name != SO_BINDTODEVICE &&
      value.size() < size_of_option(level, name)) {
    throw CallFails(EINVAL);
  }
  socket.options[{level, name}] = std::move(value);
}

std::string get_option(Socket& socket, const Descriptor& theirs, int level, int name) {
  if (!has_level(socket, level)) throw CallFails(EOPNOTSUPP);
  const auto stored = socket.options.find({level, name});
  if (stored != socket.options.end() && stored->second.size() > sizeof(int)) return stored->second;
  int number =
      level == SOL_SOCKET ? socket_level_number(socket, theirs, name) : socket.option(level, name);
  if (is_switch(level, name) && number != 0) number = 1;
  std::string value(size_of_option(level, name), '\0');
  std::memcpy(value.data(), &number, sizeof number);
  return value;
}

}  // namespace hearsay::sandbox
