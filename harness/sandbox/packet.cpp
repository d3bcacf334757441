#include "harness/sandbox/packet.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "spec/field.hpp"

namespace hearsay::sandbox {
namespace {

constexpr std::array<std::string_view, 8> packet_kinds{"udp",  "unreachable", "syn", "syn-ack",
                                                       "data", "ack",         "fin", "reset"};

}  // namespace

std::string dotted(std::uint32_t address) {
  return fmt::format("{}.{}.{}.{}", address >> 24U, address >> 16U & 255U, address >> 8U & 255U,
                     address & 255U);
}

std::string_view PacketBody::kind() const {
  return packet_kinds.at(static_cast<std::size_t>(packet_.kind));
}

void PacketBody::describe(BodyVisitor& visitor) const {
  visitor.begin_object();
  visitor.key("type").string(kind());
  visitor.key("from").integer(packet_.from.port);
  visitor.key("to").integer(packet_.to.port);
  if (packet_.kind >= Packet::Kind::syn) {
    visitor.key("seq").integer(packet_.seq);
    visitor.key("ack").integer(packet_.ack);
  }
  if (!packet_.data.empty()) {
    visitor.key("data").bytes(Bytes(packet_.data.begin(), packet_.data.end()));
  }
  visitor.end_object();
}

std::optional<Packet> packet_in(const BodyPtr& body, ProcessId from, ProcessId to) {
  const auto* kind = std::ranges::find(packet_kinds, body->kind());
  if (kind == packet_kinds.end()) return std::nullopt;
  const auto kept = as_value_body(body);
  const Field fields(kept->value());
  const auto port = [&](const char* name) {
    return static_cast<std::uint16_t>(fields[name].integer(0, UINT16_MAX));
  };
  try {
    Packet packet{.kind = static_cast<Packet::Kind>(kind - packet_kinds.begin()),
                  .from = {address_of(from), port("from")},
                  .to = {address_of(to), port("to")}};
    if (packet.kind >= Packet::Kind::syn) {
      packet.seq = static_cast<std::uint32_t>(fields["seq"].integer(0, UINT32_MAX));
      packet.ack = static_cast<std::uint32_t>(fields["ack"].integer(0, UINT32_MAX));
    }
    if (kept->value().find("data") != nullptr) {
      const Bytes data = fields["data"].data();
      packet.data.assign(data.begin(), data.end());
    }
    return packet;
  } catch (const Malformed&) {
    return std::nullopt;
  }
}

}  // namespace hearsay::sandbox
