#include "harness/formats/trace/usual_line.hpp"

#include <charconv>
#include <cstdint>
#include <utility>

namespace hearsay {
namespace {

// Takes the text off the front of the line, and the number after it. Inlined, it compares the
// text without a call.
[[gnu::always_inline]] inline std::optional<std::uint64_t> take_number_after(
    std::string_view text, std::string_view& line) {
  if (!line.starts_with(text)) return std::nullopt;
  line.remove_prefix(text.size());
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(line.data(), line.data() + line.size(), number);
  const auto digits = static_cast<std::size_t>(end - line.data());
  if (error != std::errc() || (line[0] == '0' && digits > 1)) return std::nullopt;
  line.remove_prefix(digits);
  return number;
}

bool take_round(Round round, std::string_view& line) {
  return take_number_after(R"({"round":)", line) == static_cast<std::uint64_t>(round);
}

}  // namespace

std::optional<UsualMessage> usual_message(std::string_view line, Round round, ProcessId n) {
  if (!take_round(round, line)) return std::nullopt;
  const std::uint64_t from = take_number_after(R"(,"event":"message","from":)", line).value_or(n);
  if (from >= n) return std::nullopt;
  const std::uint64_t to = take_number_after(R"(,"node":)", line).value_or(n);
  if (to >= n || !line.starts_with(',')) return std::nullopt;
  return UsualMessage{static_cast<ProcessId>(from), static_cast<ProcessId>(to), line};
}

std::optional<Delivery> usual_delivery(std::string_view line, Round round, ProcessId n) {
  constexpr std::string_view before = R"(,"data":")";
  constexpr std::string_view after = R"("})";
  if (!take_round(round, line)) return std::nullopt;
  const std::uint64_t node = take_number_after(R"(,"event":"deliver","node":)", line).value_or(n);
  if (node >= n || !line.starts_with(before)) return std::nullopt;
  line.remove_prefix(before.size());
  if (!line.ends_with(after)) return std::nullopt;
  line.remove_suffix(after.size());
  std::optional<Bytes> data = line.size() <= 2 * max_data_bytes ? from_hex(line) : std::nullopt;
  if (!data) return std::nullopt;
  return Delivery{static_cast<ProcessId>(node), std::move(*data)};
}

}  // namespace hearsay
