#include "harness/report/pcap.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>

namespace hearsay {
namespace {

using sandbox::Packet;

constexpr std::size_t ip_header_bytes = 20;
constexpr std::size_t longest_ip_packet = 65'535;

struct Number {
  std::uint64_t value;
  unsigned bytes;
};

// High byte first, which pcap allows for its own headers too.
std::string packed(std::initializer_list<Number> numbers) {
  std::string text;
  for (const auto [value, bytes] : numbers) {
    for (unsigned byte = bytes; byte-- > 0;) text += static_cast<char>(value >> 8 * byte);
  }
  return text;
}

// The Internet checksum of `covered`, written into `text` at an offset.
void put_checksum(std::string& text, std::size_t offset, const std::string& covered) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < covered.size(); ++i) {
    sum += std::uint64_t{static_cast<std::uint8_t>(covered[i])} << (i % 2 == 0 ? 8U : 0U);
  }
  while (sum > 0xffff) sum = (sum & 0xffffU) + (sum >> 16U);
  text.replace(offset, 2, packed({{~sum, 2}}));
}

std::string in_ip(const Packet& packet, unsigned protocol, const std::string& payload) {
  std::string header = packed({{0x4500, 2},
                               {ip_header_bytes + payload.size(), 2},
                               {0x4000, 4},
                               {64, 1},
                               {protocol, 1},
                               {0, 2},
                               {packet.from.address, 4},
                               {packet.to.address, 4}});
  put_checksum(header, 10, header);
  return header + payload;
}

std::string as_udp(const Packet& packet) {
  return in_ip(
      packet, 17,
      packed({{packet.from.port, 2}, {packet.to.port, 2}, {8 + packet.data.size(), 2}, {0, 2}}) +
          packet.data);
}

std::string as_port_unreachable(const Packet& packet) {
  std::string icmp =
      packed({{0x0303, 2}, {0, 2}, {0, 4}}) + as_udp({.from = packet.to, .to = packet.from});
  put_checksum(icmp, 2, icmp);
  return in_ip(packet, 1, icmp);
}

std::string as_tcp(const Packet& packet) {
  // By kind, from `syn` on. FIN is 1, SYN 2, RST 4, PSH 8 and ACK 16.
  constexpr std::array<unsigned, 6> flags{2, 18, 24, 16, 17, 20};
  const std::size_t kind =
      static_cast<std::size_t>(packet.kind) - static_cast<std::size_t>(Packet::Kind::syn);
  std::string segment = packed({{packet.from.port, 2},
                                {packet.to.port, 2},
                                {packet.seq, 4},
                                {packet.ack, 4},
                                {0x50, 1},
                                {flags.at(kind), 1},
                                {0xffff, 2},
                                {0, 4}}) +
                        packet.data;
  put_checksum(
      segment, 16,
      packed({{packet.from.address, 4}, {packet.to.address, 4}, {6, 2}, {segment.size(), 2}}) +
          segment);
  return in_ip(packet, 6, segment);
}

}  // namespace

PcapWriter::PcapWriter(const Header& header) : round_ms_(round_ms_of(header).value_or(10)) {
  constexpr unsigned raw_ip = 101;
  capture_ =
      packed({{0xa1b2'c3d4, 4}, {2, 2}, {4, 2}, {0, 8}, {longest_ip_packet, 4}, {raw_ip, 4}});
}

void PcapWriter::on_round(const RoundEvents& events) {
  const auto ms = static_cast<std::uint64_t>(events.round) * round_ms_;
  for (const Message& message : events.messages) {
    const std::optional<Packet> packet = sandbox::packet_in(message.body, message.from, message.to);
    if (message.lost || !packet) continue;
    const std::string bytes = packet->kind == Packet::Kind::udp ? as_udp(*packet)
                              : packet->kind == Packet::Kind::unreachable
                                  ? as_port_unreachable(*packet)
                                  : as_tcp(*packet);
    const std::size_t kept = std::min(bytes.size(), longest_ip_packet);
    capture_ += packed({{ms / 1000, 4}, {ms % 1000 * 1000, 4}, {kept, 4}, {bytes.size(), 4}}) +
                bytes.substr(0, kept);
    ++packets_;
  }
}

}  // namespace hearsay
