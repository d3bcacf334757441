#pragma once

#include <vector>

#include "harness/sandbox/linux/socket.hpp"

namespace hearsay::sandbox {

// The sockets of one host. Packets for the host itself arrive at once, and the others are handed
// to the engine. None touches the machine's network. What a program may not do throws CallFails.
class Network {
 public:
  explicit Network(const HostSetup& setup);

  std::uint32_t own_address() const { return own_address_; }
  Socket* socket_with(ino_t inode);
  Socket& add_socket(Socket::Kind kind);

  // Port 0 asks for any that is free.
  void bind(Socket& socket, Endpoint local);
  void listen(Socket& socket);
  // Sets both endpoints. For TCP it also sends the first packet.
  void connect(Socket& socket, Endpoint remote, Time now);
  void send_datagram(Socket& socket, Endpoint to, std::string data, Time now);
  static void queue_datagram(Socket& socket, Packet packet);

  void receive(const Packet& packet, Time now);
  // Takes in what programs have written and closed, and does what is due.
  void pump(Time now);
  Time next_event() const;
  std::vector<Packet> take_packets();

 private:
  bool is_own(Endpoint endpoint) const {
    return endpoint.address == local_address || endpoint.address == own_address_;
  }
  // Checks the destination, binds the socket if need be, and returns where its packets come from.
  Endpoint route(Socket& socket, Endpoint& to);
  bool is_taken(const Socket& socket, Endpoint local) const;
  void emit(Packet packet);
  void deliver_datagram(const Packet& packet);
  void deliver_local(Time now);
  void look_at_ends(Time now);

  // In tcp.cpp.
  void open_connection(Socket& socket, Connection::State state, Time now);
  void emit_segment(Socket& socket, Packet::Kind kind, std::size_t offset = 0,
                    std::string data = {});
  void refuse_segment(const Packet& packet);
  void deliver_segment(const Packet& packet, Time now);
  bool complete_handshake(const std::shared_ptr<Socket>& socket, const Packet& packet, Time now);
  void take_data(Socket& socket, const Packet& packet);
  void read_outbound(Socket& socket, short events, Time now);
  void send_outbound(Socket& socket, Time now);
  void handle_timeouts(Socket& socket, Time now);
  static Time next_timeout(const Socket& socket);
  void reset_connection(Socket& socket);
  Socket* listener_for(Endpoint local);

  std::uint32_t own_address_;
  ProcessId peers_;
  Random random_;
  std::vector<std::shared_ptr<Socket>> sockets_;
  std::deque<std::shared_ptr<Socket>> ended_;
  std::deque<Packet> local_;
  std::vector<Packet> outgoing_;
};

}  // namespace hearsay::sandbox
