// Making, naming and joining sockets. calls_message.cpp has what they send and receive.
#include <algorithm>
#include <cerrno>

#include <fcntl.h>
#include <linux/netlink.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "harness/sandbox/linux/interfaces.hpp"
#include "harness/sandbox/linux/socket_options.hpp"
#include "harness/sandbox/linux/unix_socket.hpp"
#include "harness/sandbox/linux/vdso.hpp"

namespace hearsay::sandbox {
namespace {

constexpr int descriptor_flags = SOCK_NONBLOCK | SOCK_CLOEXEC;

OpenFile socket_of_call(Machine& machine, const Thread& thread) {
  OpenFile file(machine, thread, thread.int_arg(0));
  if (!S_ISSOCK(file.status.st_mode)) throw CallFails(ENOTSOCK);
  return file;
}

// A full buffer keeps the program's end from being writable.
void fill_buffer(const OpenFile& file) {
  static const std::array<char, 1 << 16> filler{};
  while (send(file.copy.get(), filler.data(), filler.size(), MSG_DONTWAIT | MSG_NOSIGNAL) > 0) {
  }
}

// Gives the program its end of the socket, and returns the descriptor.
long attach(const Thread& thread, Socket& socket, int flags) {
  const Word instruction = thread.process->syscall_instruction;
  const auto type = static_cast<Word>(SOCK_STREAM | (flags & descriptor_flags));
  const long failure = thread.inject(instruction, SYS_socketpair, {AF_UNIX, type, 0, scratch_area});
  if (failure != 0) return failure;
  const auto [theirs, ours] = thread.read<std::array<int, 2>>(scratch_area);
  socket.end = Machine::copy_of(*thread.process, ours);
  thread.inject(instruction, SYS_close, {static_cast<Word>(ours)});
  const Descriptor copy = Machine::copy_of(*thread.process, theirs);
  // Whatever this machine's default is. The kernel doubles it.
  for (const int end : {copy.get(), socket.end.get()}) {
    constexpr int half = Socket::buffer_bytes / 2;
    setsockopt(end, SOL_SOCKET, SO_SNDBUF, &half, sizeof half);
  }
  struct stat status{};
  fstat(copy.get(), &status);
  socket.inode = status.st_ino;
  return theirs;
}

Reply make_socket(Machine& machine, Thread& thread) {
  const int family = thread.int_arg(0);
  const int type = thread.int_arg(1) & ~descriptor_flags;
  const int protocol = thread.int_arg(2);
  if (family == AF_UNIX) return to_kernel;
  const bool is_netlink = family == AF_NETLINK && protocol == NETLINK_ROUTE;
  if (family != AF_INET && !is_netlink) return -EAFNOSUPPORT;
  const bool is_tcp = type == SOCK_STREAM && (protocol == 0 || protocol == IPPROTO_TCP);
  const bool is_udp = type == SOCK_DGRAM && (protocol == 0 || protocol == IPPROTO_UDP);
  if (!is_tcp && !is_udp && !is_netlink) return -EPROTONOSUPPORT;
  machine.note_shared();
  using Kind = Socket::Kind;
  Socket& socket = machine.network.add_socket(is_netlink ? Kind::netlink
                                              : is_tcp   ? Kind::tcp
                                                         : Kind::udp);
  if (is_netlink) socket.local.port = static_cast<std::uint16_t>(thread.process->id);
  return attach(thread, socket, thread.int_arg(1));
}

Reply bind_socket(Machine& machine, Thread& thread) {
  const OpenFile file = socket_of_call(machine, thread);
  if (file.socket == nullptr) return use_unix_address(machine, thread);
  if (file.socket->kind == Socket::Kind::netlink) return 0;
  machine.network.pump(machine.now);  // so that a socket which was just closed is known to be
  machine.network.bind(*file.socket, read_endpoint(thread, thread.arg(1), thread.arg(2)));
  file.socket->bound = file.socket->local;
  return 0;
}

Reply listen_on(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  if (file.socket == nullptr) return to_kernel;
  if (file.socket->kind != Socket::Kind::tcp) return -EOPNOTSUPP;
  if (file.socket->remote) return -EINVAL;
  machine.network.listen(*file.socket);
  fill_buffer(file);
  return 0;
}

// A socket whose `connect` has failed may try again. Its pair has hung up for good, so a new
// socket takes its descriptor.
void renew(Machine& machine, const Thread& thread, OpenFile& file) {
  Socket& socket = machine.network.add_socket(Socket::Kind::tcp);
  socket.options = file.socket->options;
  socket.local = socket.bound = file.socket->bound;
  const long fresh = attach(thread, socket, file.is_blocking() ? 0 : SOCK_NONBLOCK);
  if (fresh < 0) throw CallFails(static_cast<int>(-fresh));
  const Word instruction = thread.process->syscall_instruction;
  const bool closes_at_exec = thread.inject(instruction, SYS_fcntl, {thread.arg(0), F_GETFD}) != 0;
  thread.inject(instruction, SYS_dup3,
                {static_cast<Word>(fresh), thread.arg(0), closes_at_exec ? Word{O_CLOEXEC} : 0});
  thread.inject(instruction, SYS_close, {static_cast<Word>(fresh)});
  file = OpenFile(machine, thread, thread.int_arg(0));
}

Reply connect_stream(Machine& machine, Thread& thread, OpenFile& file) {
  if (file.socket->has_told_outcome && !file.socket->tcp.was_open) renew(machine, thread, file);
  Socket& socket = *file.socket;
  const bool is_new = socket.tcp.state == Connection::State::none;
  if (socket.is_listening) return -EISCONN;
  if (is_new) {
    machine.network.connect(socket, read_endpoint(thread, thread.arg(1), thread.arg(2)),
                            machine.now);
    fill_buffer(file);  // until the peer has answered
  }
  if (socket.tcp.state != Connection::State::connecting) {
    if (std::exchange(socket.has_told_outcome, true)) return -EISCONN;
    if (socket.error != 0) return -socket.take_error(file.copy);
    return socket.tcp.was_open ? 0 : -ECONNABORTED;
  }
  if (!file.is_blocking()) return is_new ? -EINPROGRESS : -EALREADY;
  return machine.has_timed_out(thread) ? Reply(-EINPROGRESS)
                                       : wait_for_file(machine, thread, file, POLLOUT);
}

Reply connect_socket(Machine& machine, Thread& thread) {
  OpenFile file = socket_of_call(machine, thread);
  machine.note_shared();
  if (file.socket == nullptr) return use_unix_address(machine, thread);
  if (file.socket->kind == Socket::Kind::tcp) return connect_stream(machine, thread, file);
  if (thread.read<sa_family_t>(thread.arg(1)) == AF_UNSPEC) {
    file.socket->remote.reset();
    file.socket->local.address = file.socket->bound.address;
  } else {
    machine.network.connect(*file.socket, read_endpoint(thread, thread.arg(1), thread.arg(2)),
                            machine.now);
  }
  return 0;
}

Reply accept_connection(Machine& machine, Thread& thread) {
  OpenFile file = socket_of_call(machine, thread);
  machine.note_shared();
  if (file.socket != nullptr && !file.socket->is_listening) {
    return file.socket->kind == Socket::Kind::tcp ? -EINVAL : -EOPNOTSUPP;
  }
  if (file.copy.ready_for(POLLIN) == 0) return wait_for_file(machine, thread, file, POLLIN);
  if (file.socket == nullptr) return to_kernel;
  if (file.socket->unaccepted.empty()) return -EINVAL;  // it has been shut down
  const std::shared_ptr<Socket> accepted = file.socket->unaccepted.front();
  const long descriptor =
      attach(thread, *accepted, thread.call() == SYS_accept4 ? thread.int_arg(3) : 0);
  if (descriptor < 0) return descriptor;
  file.socket->unaccepted.pop_front();
  Socket::take_token(file.copy);
  accepted->has_told_outcome = true;
  if (accepted->tcp.state == Connection::State::ended) accepted->end = {};
  machine.network.pump(machine.now);
  write_address(thread, *accepted, *accepted->remote, thread.arg(1), thread.arg(2));
  return descriptor;
}

Reply name_socket(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  if (file.socket == nullptr) return name_unix_socket(machine, thread, file);
  const Socket& socket = *file.socket;
  const bool has_peer = socket.kind == Socket::Kind::tcp
                            ? socket.tcp.state == Connection::State::open
                            : socket.remote.has_value();
  if (thread.call() == SYS_getpeername && !has_peer) return -ENOTCONN;
  write_address(thread, socket, thread.call() == SYS_getpeername ? *socket.remote : socket.local,
                thread.arg(1), thread.arg(2));
  return 0;
}

Reply shut_down(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  machine.note_shared();
  if (file.socket == nullptr) return to_kernel;
  Socket& socket = *file.socket;
  const int how = thread.int_arg(1);
  if (how < SHUT_RD || how > SHUT_RDWR) return -EINVAL;
  if (socket.is_listening) return how == SHUT_WR ? 0 : shutdown(file.copy.get(), SHUT_RDWR);
  if (socket.kind == Socket::Kind::tcp) {
    return socket.tcp.state == Connection::State::open ? to_kernel : Reply(-ENOTCONN);
  }
  // Even where it fails, this wakes a thread that waits for a datagram. Programs count on that.
  socket.is_shut_for_writing |= how != SHUT_RD;
  socket.is_shut_for_reading |= how != SHUT_WR;
  if (socket.is_shut_for_reading) shutdown(file.copy.get(), SHUT_RD);
  return socket.remote ? 0 : -ENOTCONN;
}

Reply set_option_call(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  if (file.socket == nullptr) return to_kernel;
  constexpr Word longest_value = 256;
  set_option(*file.socket, thread.int_arg(1), thread.int_arg(2),
             thread.gather({{thread.arg(3), std::min(thread.arg(4) & UINT32_MAX, longest_value)}}));
  return 0;
}

Reply get_option_call(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  if (file.socket == nullptr) return get_unix_option(machine, thread);
  const std::string value =
      get_option(*file.socket, file.copy, thread.int_arg(1), thread.int_arg(2));
  const Word size = thread.scatter({{thread.arg(3), thread.read<socklen_t>(thread.arg(4))}}, value);
  thread.write(thread.arg(4), static_cast<socklen_t>(size));
  return 0;
}

Reply control_device(Machine& machine, Thread& thread) {
  const OpenFile file(machine, thread, thread.int_arg(0));
  const auto request = static_cast<unsigned>(thread.arg(1));
  if (S_ISSOCK(file.status.st_mode) && _IOC_TYPE(request) == SOCK_IOC_TYPE) {
    return describe_interface(thread, machine.network.own_address());
  }
  if (request != FIONREAD && request != SIOCOUTQ) return -ENOTTY;
  if (file.socket == nullptr || file.socket->kind == Socket::Kind::tcp) return to_kernel;
  const std::deque<Packet>& waiting = file.socket->datagrams;
  thread.write(thread.arg(2), request == SIOCOUTQ || waiting.empty()
                                  ? 0
                                  : static_cast<int>(waiting.front().data.size()));
  return 0;
}

}  // namespace

Endpoint read_endpoint(const Thread& thread, Word address, Word size) {
  if (static_cast<socklen_t>(size) < sizeof(sockaddr_in)) throw CallFails(EINVAL);
  const auto given = thread.read<sockaddr_in>(address);
  if (given.sin_family != AF_INET) throw CallFails(EAFNOSUPPORT);
  return {ntohl(given.sin_addr.s_addr), ntohs(given.sin_port)};
}

void write_address(const Thread& thread, const Socket& socket, Endpoint endpoint, Word address,
                   Word size_at) {
  if (address == 0) return;
  const sockaddr_in internet{AF_INET, htons(endpoint.port), {htonl(endpoint.address)}};
  const sockaddr_nl netlink{.nl_family = AF_NETLINK, .nl_pid = endpoint.port};
  const bool is_netlink = socket.kind == Socket::Kind::netlink;
  const socklen_t size = is_netlink ? sizeof netlink : sizeof internet;
  thread.write_from(address, is_netlink ? static_cast<const void*>(&netlink) : &internet,
                    std::min(size, thread.read<socklen_t>(size_at)));
  thread.write(size_at, size);
}

void add_socket_calls(CallTable& table) {
  table[SYS_socket] = make_socket;
  table[SYS_bind] = bind_socket;
  table[SYS_listen] = listen_on;
  table[SYS_connect] = connect_socket;
  table[SYS_accept] = table[SYS_accept4] = accept_connection;
  table[SYS_getsockname] = table[SYS_getpeername] = name_socket;
  table[SYS_shutdown] = shut_down;
  table[SYS_setsockopt] = set_option_call;
  table[SYS_getsockopt] = get_option_call;
  table[SYS_ioctl] = control_device;
}

}  // namespace hearsay::sandbox
