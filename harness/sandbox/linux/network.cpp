#include "harness/sandbox/linux/network.hpp"

#include <algorithm>
#include <cerrno>

#include <sys/socket.h>

#include "harness/sandbox/linux/tracee.hpp"

namespace hearsay::sandbox {
namespace {

constexpr std::size_t longest_datagram = 65'507;
constexpr std::size_t most_queued_datagrams = 256;
constexpr std::uint16_t first_free_port = 32'768;
constexpr std::uint16_t free_ports = 28'232;

bool covers(Endpoint bound, Endpoint address) {
  return bound.port == address.port &&
         (bound.address == any_address || bound.address == address.address);
}

}  // namespace

Network::Network(const HostSetup& setup)
    : own_address_(address_of(setup.id)),
      peers_(setup.peers),
      random_(derive_seed("network", {Random(setup.seed).word()})) {}

Socket* Network::socket_with(ino_t inode) {
  const auto has_it = [inode](const auto& socket) { return socket->inode == inode; };
  if (const auto live = std::ranges::find_if(sockets_, has_it); live != sockets_.end())
    return live->get();
  const auto ended = std::ranges::find_if(ended_, has_it);
  return ended != ended_.end() ? ended->get() : nullptr;
}

Socket& Network::add_socket(Socket::Kind kind) {
  Socket& socket = *sockets_.emplace_back(std::make_shared<Socket>());
  socket.kind = kind;
  return socket;
}

bool Network::is_taken(const Socket& socket, Endpoint local) const {
  return std::ranges::any_of(sockets_, [&](const auto& other) {
    if (other.get() == &socket || other->kind != socket.kind || other->is_closed) return false;
    if (!covers(other->local, local) && !covers(local, other->local)) return false;
    const auto both_have = [&](int name) {
      return socket.option(SOL_SOCKET, name) != 0 && other->option(SOL_SOCKET, name) != 0;
    };
    return !both_have(SO_REUSEPORT) && !(both_have(SO_REUSEADDR) && !other->is_listening);
  });
}

void Network::bind(Socket& socket, Endpoint local) {
  if (socket.local.port != 0) throw CallFails(EINVAL);
  if (local.address != any_address && !is_own(local)) throw CallFails(EADDRNOTAVAIL);
  if (local.port != 0 && is_taken(socket, local)) throw CallFails(EADDRINUSE);
  while (local.port == 0) {
    const auto port = static_cast<std::uint16_t>(first_free_port + random_.word() % free_ports);
    const auto has_it = [port](const auto& other) { return other->local.port == port; };
    if (std::ranges::none_of(sockets_, has_it)) local.port = port;
  }
  socket.local = local;
}

void Network::listen(Socket& socket) {
  if (socket.local.port == 0) bind(socket, {});
  if (is_taken(socket, socket.local)) throw CallFails(EADDRINUSE);
  socket.is_listening = true;
}

Endpoint Network::route(Socket& socket, Endpoint& to) {
  if (to.address == any_address) to.address = local_address;
  const bool is_local = is_own(to);
  if (!is_local && to.address - address_of(0) >= peers_) throw CallFails(ENETUNREACH);
  if (!is_local && socket.local.address == local_address) throw CallFails(EINVAL);
  if (socket.local.port == 0) bind(socket, {});
  if (socket.local.address != any_address) return socket.local;
  return {to.address == local_address ? local_address : own_address_, socket.local.port};
}

void Network::connect(Socket& socket, Endpoint remote, Time now) {
  socket.local = route(socket, remote);
  socket.remote = remote;
  if (is_own(remote)) look_at_ends(now);  // the listener may just have been closed
  if (socket.kind == Socket::Kind::tcp) open_connection(socket, Connection::State::connecting, now);
}

void Network::send_datagram(Socket& socket, Endpoint to, std::string data, Time now) {
  if (data.size() > longest_datagram) throw CallFails(EMSGSIZE);
  if (to.port == 0) throw CallFails(EINVAL);
  const Endpoint from = route(socket, to);
  if (is_own(to)) look_at_ends(now);
  emit({.from = from, .to = to, .data = std::move(data)});
  deliver_local(now);
}

void Network::queue_datagram(Socket& socket, Packet packet) {
  if (socket.datagrams.size() >= most_queued_datagrams) return;
  socket.datagrams.push_back(std::move(packet));
  socket.add_token();
}

void Network::emit(Packet packet) {
  if (is_own(packet.to)) {
    local_.push_back(std::move(packet));
  } else {
    outgoing_.push_back(std::move(packet));
  }
}

void Network::deliver_datagram(const Packet& packet) {
  for (const auto& socket : sockets_) {
    if (socket->kind != Socket::Kind::udp || socket->is_closed ||
        !covers(socket->local, packet.to) || socket->remote.value_or(packet.from) != packet.from) {
      continue;
    }
    if (packet.kind == Packet::Kind::udp) return queue_datagram(*socket, packet);
    if (socket->remote && std::exchange(socket->error, ECONNREFUSED) == 0) socket->add_token();
    return;
  }
  if (packet.kind == Packet::Kind::udp) {
    emit({.kind = Packet::Kind::unreachable, .from = packet.to, .to = packet.from});
  }
}

void Network::receive(const Packet& packet, Time now) {
  packet.kind >= Packet::Kind::syn ? deliver_segment(packet, now) : deliver_datagram(packet);
}

void Network::deliver_local(Time now) {
  for (; !local_.empty(); local_.pop_front()) receive(local_.front(), now);
}

void Network::look_at_ends(Time now) {
  std::vector<pollfd> ends;
  ends.reserve(sockets_.size());
  for (const auto& socket : sockets_) ends.push_back({socket->end.get(), POLLIN});
  while (poll(ends.data(), ends.size(), 0) < 0 && errno == EINTR) {
  }
  for (std::size_t i = 0; i < ends.size(); ++i) {
    Socket& socket = *sockets_[i];
    if (socket.tcp.state == Connection::State::open) {
      read_outbound(socket, ends[i].revents, now);
    } else if ((ends[i].revents & POLLHUP) != 0) {
      socket.is_closed = true;
      socket.tcp.state = Connection::State::ended;
      for (const auto& waiting : socket.unaccepted) reset_connection(*waiting);
    }
    handle_timeouts(socket, now);
  }
}

void Network::pump(Time now) {
  if (sockets_.empty()) return;
  do {
    deliver_local(now);
    look_at_ends(now);
  } while (!local_.empty());
  // Whether the program still holds an ended connection cannot be seen, so the latest are kept.
  constexpr std::size_t most_ended = 1024;
  std::erase_if(sockets_, [this](const auto& socket) {
    if (socket->tcp.state != Connection::State::ended || socket.use_count() > 1) return false;
    if (!socket->is_closed && socket->inode != 0) ended_.push_back(socket);
    if (ended_.size() > most_ended) ended_.pop_front();
    return true;
  });
}

Time Network::next_event() const {
  Time next = no_time;
  for (const auto& socket : sockets_) next = std::min(next, next_timeout(*socket));
  return next;
}

std::vector<Packet> Network::take_packets() {
  // Until now an acknowledgement could have gone with an answer.
  for (const auto& socket : sockets_) {
    if (socket->tcp.owes_ack) emit_segment(*socket, Packet::Kind::ack, socket->tcp.bytes_sent);
  }
  return std::exchange(outgoing_, {});
}

}  // namespace hearsay::sandbox
