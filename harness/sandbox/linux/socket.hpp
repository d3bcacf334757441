#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>

#include "harness/sandbox/host.hpp"
#include "harness/sandbox/linux/descriptor.hpp"

namespace hearsay::sandbox {

// One side of a TCP connection. It acknowledges cumulatively, and sends all again that is missed.
struct Connection {
  enum class State : std::uint8_t { none, connecting, accepting, open, ended };

  State state = State::none;
  bool was_open = false;
  std::uint32_t oldest_unacknowledged = 0;
  std::string unacknowledged;  // from that sequence number on
  std::size_t bytes_sent = 0;  // of those, since the last timeout
  enum class Fin : std::uint8_t { none, queued, sent, acknowledged } fin = Fin::none;

  std::uint32_t expected = 0;
  std::string inbound;  // that the program has had no room for yet
  bool has_peer_finished = false;
  bool owes_ack = false;

  Time retry_at = no_time;
  Time backoff{};
  Time last_progress{};
  int probes = 0;  // for keep-alive, since the peer was last heard
};

// A socket as a program sees it. The program holds one end of a Unix socket pair, and hearsay the
// other, so that poll and epoll work as they are. A stream's bytes pass through that pair. For any
// other socket it carries one byte for each datagram or connection that waits.
struct Socket {
  enum class Kind : std::uint8_t { tcp, udp, netlink };
  static constexpr int buffer_bytes = 212'992;

  bool has_connected() const { return tcp.was_open || tcp.state == Connection::State::connecting; }
  // Clears it. `theirs` is the program's end.
  int take_error(const Descriptor& theirs);
  // That of SO_RCVTIMEO for POLLIN, and of SO_SNDTIMEO otherwise.
  Time timeout_for(short events) const;
  // As it was set, or else as Linux has it at first.
  int option(int level, int name) const;
  // Makes the program's end readable, or takes that back.
  void add_token() const;
  static void take_token(const Descriptor& theirs);

  Kind kind = Kind::tcp;
  ino_t inode = 0;  // of the program's end; 0 until it is accepted
  Descriptor end;   // hearsay's
  bool is_closed = false;
  Endpoint local;
  Endpoint bound;  // what `local` was after the program's own `bind`
  std::optional<Endpoint> remote;
  int error = 0;
  std::map<std::pair<int, int>, std::string> options;  // by level and name

  std::deque<Packet> datagrams;
  bool is_shut_for_reading = false;  // these two only for UDP
  bool is_shut_for_writing = false;
  bool is_listening = false;
  std::deque<std::shared_ptr<Socket>> unaccepted;
  Connection tcp;
  bool has_told_outcome = false;  // of `connect`
};

}  // namespace hearsay::sandbox
