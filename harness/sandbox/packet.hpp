#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "spec/body.hpp"
#include "spec/model.hpp"

// What hosts send each other. A packet is the body of one message.
namespace hearsay::sandbox {

// IPv4, in the machine's byte order.
constexpr std::uint32_t any_address = 0;
constexpr std::uint32_t local_address = 0x7f00'0001;
constexpr std::uint32_t address_of(ProcessId host) { return 0x7f01'0001 + host; }
std::string dotted(std::uint32_t address);

struct Endpoint {
  std::uint32_t address = any_address;
  std::uint16_t port = 0;

  auto operator<=>(const Endpoint&) const = default;
};

struct Packet {
  // `unreachable` answers a datagram for a port that nobody has bound. All after it are TCP.
  enum class Kind : std::uint8_t { udp, unreachable, syn, syn_ack, data, ack, fin, reset };

  Kind kind = Kind::udp;
  Endpoint from;
  Endpoint to;
  std::uint32_t seq = 0;
  std::uint32_t ack = 0;
  std::string data;
};

// {"type":"udp","from":7946,"to":7946,"data":"6869"}, and for TCP also "seq" and "ack".
class PacketBody final : public Body {
 public:
  explicit PacketBody(Packet packet) : packet_(std::move(packet)) {}

  const Packet& packet() const { return packet_; }
  std::string_view kind() const override;
  void describe(BodyVisitor& visitor) const override;

 private:
  Packet packet_;
};

// From a message as a trace has it. Nothing if its body is no packet.
std::optional<Packet> packet_in(const BodyPtr& body, ProcessId from, ProcessId to);

}  // namespace hearsay::sandbox
