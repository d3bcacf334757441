// As much of TCP as a program can tell from the real one. Its segments are the engine's messages,
// so loss and delay make a stream slow, and a restart resets it.
#include <algorithm>
#include <array>
#include <cerrno>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "harness/sandbox/linux/network.hpp"

namespace hearsay::sandbox {
namespace {

using namespace std::chrono_literals;
using Phase = Connection::State;
using Fin = Connection::Fin;

constexpr std::size_t longest_segment = 60'000;
constexpr std::size_t window = std::size_t{1} << 18U;
// As on Linux, but that retries never get rarer than this: a stream that sat out a long pause
// after its link had healed would get its server accused.
constexpr Time longest_backoff = 3200ms;
constexpr Time first_backoff = 200ms;
constexpr Time first_backoff_of_a_handshake = 1s;
constexpr Time patience_of_a_handshake = 127s;
constexpr Time patience_of_a_stream = 925s;

bool has_segments_out(const Connection& tcp) { return tcp.bytes_sent > 0 || tcp.fin == Fin::sent; }

Time keep_alive_at(const Socket& socket) {
  if (socket.tcp.state != Phase::open || socket.option(SOL_SOCKET, SO_KEEPALIVE) == 0)
    return no_time;
  return socket.tcp.last_progress + 1s * std::max(socket.option(IPPROTO_TCP, TCP_KEEPIDLE), 1) +
         1s * std::max(socket.option(IPPROTO_TCP, TCP_KEEPINTVL), 1) * socket.tcp.probes;
}

// The program's end then hangs up. It can still read what it has been given.
void fail(Socket& socket, int error) {
  socket.error = error;
  socket.tcp = {.state = Phase::ended, .was_open = socket.tcp.was_open};
  socket.end = {};
}

void pass_inbound(Socket& socket) {
  Connection& tcp = socket.tcp;
  if (!socket.end) return;
  if (!tcp.inbound.empty()) {
    const ssize_t taken =
        send(socket.end.get(), tcp.inbound.data(), tcp.inbound.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    tcp.inbound.erase(
        0, taken < 0 && errno == EPIPE ? tcp.inbound.size() : std::max<ssize_t>(taken, 0));
  }
  if (tcp.inbound.empty() && tcp.has_peer_finished) shutdown(socket.end.get(), SHUT_WR);
}

void take_ack(Connection& tcp, std::uint32_t ack, Time now) {
  const std::uint32_t gained = ack - tcp.oldest_unacknowledged;
  const bool awaits_fin = tcp.fin == Fin::queued || tcp.fin == Fin::sent;
  if (gained > tcp.unacknowledged.size() + (awaits_fin ? 1 : 0)) return;
  tcp.last_progress = now;
  tcp.probes = 0;
  if (gained == 0) return;
  if (gained > tcp.unacknowledged.size()) tcp.fin = Fin::acknowledged;
  tcp.unacknowledged.erase(0, gained);
  tcp.bytes_sent -= std::min<std::size_t>(gained, tcp.bytes_sent);
  tcp.oldest_unacknowledged = ack;
  tcp.backoff = first_backoff;
  tcp.retry_at = has_segments_out(tcp) ? now + tcp.backoff : no_time;
}

}  // namespace

void Network::open_connection(Socket& socket, Phase state, Time now) {
  Connection& tcp = socket.tcp;
  tcp.state = state;
  tcp.oldest_unacknowledged = static_cast<std::uint32_t>(random_.word());
  tcp.backoff = first_backoff_of_a_handshake;
  tcp.retry_at = now + tcp.backoff;
  tcp.last_progress = now;
  emit_segment(socket, state == Phase::connecting ? Packet::Kind::syn : Packet::Kind::syn_ack);
}

void Network::emit_segment(Socket& socket, Packet::Kind kind, std::size_t offset,
                           std::string data) {
  Connection& tcp = socket.tcp;
  tcp.owes_ack = false;
  emit({kind, socket.local, *socket.remote,
        tcp.oldest_unacknowledged + static_cast<std::uint32_t>(offset), tcp.expected,
        std::move(data)});
}

void Network::refuse_segment(const Packet& packet) {
  if (packet.kind == Packet::Kind::reset) return;
  emit({Packet::Kind::reset, packet.to, packet.from, packet.ack, packet.seq + 1});
}

void Network::reset_connection(Socket& socket) {
  if (socket.tcp.state == Phase::ended) return;
  emit_segment(socket, Packet::Kind::reset, socket.tcp.bytes_sent);
  fail(socket, ECONNRESET);
}

Socket* Network::listener_for(Endpoint local) {
  for (const auto& socket : sockets_) {
    if (socket->is_listening && !socket->is_closed && socket->local.port == local.port &&
        (socket->local.address == any_address || socket->local.address == local.address)) {
      return socket.get();
    }
  }
  return nullptr;
}

// Returns whether the connection is now open.
bool Network::complete_handshake(const std::shared_ptr<Socket>& socket, const Packet& packet,
                                 Time now) {
  Connection& tcp = socket->tcp;
  const bool is_ours = tcp.state == Phase::connecting;
  if (packet.kind == Packet::Kind::syn) return false;
  Socket* listener = is_ours ? nullptr : listener_for(socket->local);
  if (packet.ack != tcp.oldest_unacknowledged + 1 ||
      (is_ours ? packet.kind != Packet::Kind::syn_ack : listener == nullptr)) {
    refuse_segment(packet);
    return false;
  }
  tcp = {.state = Phase::open,
         .was_open = true,
         .oldest_unacknowledged = packet.ack,
         .expected = is_ours ? packet.seq + 1 : tcp.expected,
         .backoff = first_backoff,
         .last_progress = now};
  if (is_ours) {
    // These bytes have kept the program's end from being writable.
    std::array<char, 1 << 16> filler{};
    while (recv(socket->end.get(), filler.data(), filler.size(), MSG_DONTWAIT) > 0) {
    }
    emit_segment(*socket, Packet::Kind::ack);
    return false;
  }
  socket->options = listener->options;
  listener->unaccepted.push_back(socket);
  listener->add_token();
  return true;
}

void Network::take_data(Socket& socket, const Packet& packet) {
  Connection& tcp = socket.tcp;
  const std::uint32_t known = tcp.expected - packet.seq;
  tcp.owes_ack |= packet.kind != Packet::Kind::ack;
  if (packet.kind == Packet::Kind::fin && known == 0 && !tcp.has_peer_finished) {
    tcp.has_peer_finished = true;
    ++tcp.expected;
  } else if (known < packet.data.size() && tcp.inbound.size() < window) {
    if (socket.is_closed) return reset_connection(socket);
    tcp.inbound.append(packet.data, known);
    tcp.expected = packet.seq + static_cast<std::uint32_t>(packet.data.size());
  }
  pass_inbound(socket);
  const bool is_done = tcp.has_peer_finished && tcp.fin == Fin::acknowledged;
  if (tcp.owes_ack && (is_own(packet.from) || is_done))
    emit_segment(socket, Packet::Kind::ack, tcp.bytes_sent);
}

void Network::deliver_segment(const Packet& packet, Time now) {
  const auto found = std::ranges::find_if(sockets_, [&](const auto& one) {
    return one->tcp.state != Phase::none && one->tcp.state != Phase::ended &&
           one->local == packet.to && one->remote == packet.from;
  });
  if (found == sockets_.end()) {
    if (packet.kind == Packet::Kind::syn && listener_for(packet.to) != nullptr) {
      Socket& socket = add_socket(Socket::Kind::tcp);
      socket.options = listener_for(packet.to)->options;
      socket.local = packet.to;
      socket.remote = packet.from;
      socket.tcp.expected = packet.seq + 1;
      open_connection(socket, Phase::accepting, now);
    } else if (packet.kind != Packet::Kind::ack) {
      refuse_segment(packet);
    }
    return;
  }
  Socket& socket = **found;
  Connection& tcp = socket.tcp;
  if (packet.kind == Packet::Kind::reset && tcp.state == Phase::connecting) {
    if (packet.ack == tcp.oldest_unacknowledged + 1) fail(socket, ECONNREFUSED);
  } else if (packet.kind == Packet::Kind::reset) {
    if (packet.seq - tcp.expected > window) return;
    fail(socket, tcp.has_peer_finished ? 0 : ECONNRESET);
  } else if (tcp.state == Phase::open || complete_handshake(*found, packet, now)) {
    take_ack(tcp, packet.ack, now);
    take_data(socket, packet);
  }
}

void Network::read_outbound(Socket& socket, short events, Time now) {
  Connection& tcp = socket.tcp;
  pass_inbound(socket);
  bool has_left_data_unread = false;
  while (events != 0 && tcp.fin == Fin::none && tcp.unacknowledged.size() < window) {
    std::array<char, longest_segment> piece;
    const ssize_t size = recv(socket.end.get(), piece.data(), piece.size(), MSG_DONTWAIT);
    has_left_data_unread = size < 0 && errno == ECONNRESET;
    if (size < 0) break;
    if (size == 0) tcp.fin = Fin::queued;
    tcp.unacknowledged.append(piece.data(), size);
  }
  // A program that has only shut its side also hangs up, once the peer's side is shut.
  const bool hangs_up = (events & POLLHUP) != 0;
  if (hangs_up && !tcp.has_peer_finished) socket.is_closed = true;
  const bool resets = has_left_data_unread ||
                      (hangs_up && socket.option(SOL_SOCKET, SO_LINGER) != 0 &&
                       socket.options[{SOL_SOCKET, SO_LINGER}].ends_with(std::string(4, '\0')));
  if (resets) tcp.fin = Fin::none;
  send_outbound(socket, now);
  if (resets) {
    socket.is_closed = true;
    reset_connection(socket);
  } else if (tcp.fin == Fin::acknowledged && tcp.has_peer_finished && tcp.inbound.empty()) {
    fail(socket, 0);
  }
}

void Network::send_outbound(Socket& socket, Time now) {
  Connection& tcp = socket.tcp;
  while (tcp.bytes_sent < tcp.unacknowledged.size()) {
    std::string data = tcp.unacknowledged.substr(tcp.bytes_sent, longest_segment);
    const std::size_t offset = std::exchange(tcp.bytes_sent, tcp.bytes_sent + data.size());
    emit_segment(socket, Packet::Kind::data, offset, std::move(data));
  }
  if (tcp.fin == Fin::queued) {
    emit_segment(socket, Packet::Kind::fin, tcp.bytes_sent);
    tcp.fin = Fin::sent;
  }
  if (!has_segments_out(tcp) || tcp.retry_at != no_time) return;
  tcp.retry_at = now + tcp.backoff;
  tcp.last_progress = now;
}

Time Network::next_timeout(const Socket& socket) {
  if (socket.tcp.state == Phase::ended) return no_time;
  return socket.tcp.retry_at != no_time ? socket.tcp.retry_at : keep_alive_at(socket);
}

void Network::handle_timeouts(Socket& socket, Time now) {
  Connection& tcp = socket.tcp;
  if (next_timeout(socket) > now) return;
  if (tcp.retry_at == no_time) {
    if (tcp.probes++ >= socket.option(IPPROTO_TCP, TCP_KEEPCNT)) return fail(socket, ETIMEDOUT);
    return emit_segment(socket, Packet::Kind::data);
  }
  const Time user_timeout = 1ms * socket.option(IPPROTO_TCP, TCP_USER_TIMEOUT);
  const Time usual = tcp.state == Phase::open ? patience_of_a_stream : patience_of_a_handshake;
  const Time gives_up_at = tcp.last_progress + (user_timeout > Time() ? user_timeout : usual);
  if (now >= gives_up_at) return fail(socket, ETIMEDOUT);
  tcp.backoff = std::min(2 * tcp.backoff, longest_backoff);
  tcp.retry_at = std::min(now + tcp.backoff, gives_up_at);
  if (tcp.state != Phase::open) {
    return emit_segment(socket,
                        tcp.state == Phase::connecting ? Packet::Kind::syn : Packet::Kind::syn_ack);
  }
  tcp.bytes_sent = 0;
  if (tcp.fin == Fin::sent) tcp.fin = Fin::queued;
  send_outbound(socket, now);
}

}  // namespace hearsay::sandbox
