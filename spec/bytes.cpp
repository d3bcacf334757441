#include "spec/bytes.hpp"

#include <array>
#include <functional>
#include <stdexcept>

namespace hearsay {

std::string to_hex(ByteView bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string hex(bytes.size() * 2, '0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    hex[2 * i] = digits[bytes[i] >> 4];
    hex[2 * i + 1] = digits[bytes[i] & 15];
  }
  return hex;
}

std::optional<Bytes> from_hex(std::string_view hex) {
  if (hex.size() % 2 != 0) return std::nullopt;
  // A table, since the branches of hex_digit cannot be predicted on random data.
  static constexpr auto digits = [] {
    std::array<int, 256> table{};
    for (int c = 0; c < 256; ++c) table[c] = hex_digit(static_cast<char>(c));
    return table;
  }();
  Bytes bytes(hex.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const int high = digits[static_cast<std::uint8_t>(hex[2 * i])];
    const int low = digits[static_cast<std::uint8_t>(hex[2 * i + 1])];
    if (high < 0 || low < 0) return std::nullopt;
    bytes[i] = static_cast<std::uint8_t>(high << 4 | low);
  }
  return bytes;
}

std::string short_hex(ByteView bytes) {
  if (bytes.size() <= 6) return to_hex(bytes);
  return to_hex(bytes.first(2)) + ".." + to_hex(bytes.last(2));
}

void xor_into(Bytes& sum, ByteView term) {
  if (sum.size() != term.size()) throw std::invalid_argument("XOR of unequal lengths");
  for (std::size_t i = 0; i < term.size(); ++i) sum[i] ^= term[i];
}

std::size_t BytesHash::operator()(ByteView bytes) const {
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

}  // namespace hearsay
