#include "catalog/gls/square/plain_square.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>
#include <utility>

#include "harness/formats/io/line_reader.hpp"

namespace hearsay::gls {
namespace {

using PlainLabel = std::uint16_t;

// Takes "headline:" or "3:" off the line, if it starts so.
bool take_caption(std::string_view& line) {
  const std::size_t start = std::min(line.find_first_not_of(' '), line.size());
  const std::size_t end = line.find_first_not_of("0123456789abcdefghijklmnopqrstuvwxyz", start);
  if (end == line.npos || !line.substr(end).starts_with(": ")) return false;
  line.remove_prefix(end + 2);
  return true;
}

// Empty if the line has anything else. 07 is a name, and not the number 7.
std::vector<PlainLabel> plain_labels(std::string_view line, char separator) {
  std::vector<PlainLabel> labels;
  const char* const end = line.data() + line.size();
  for (const char* next = line.data(); labels.size() < max_square_side;) {
    while (separator == ' ' && next != end && *next == ' ') ++next;
    const auto [after, error] = std::from_chars(next, end, labels.emplace_back());
    if (error != std::errc() || (*next == '0' && after != next + 1)) break;
    if (after == end) return labels;
    if (*after != separator) break;
    next = after + 1;
  }
  return {};
}

}  // namespace

std::optional<Matrix> read_plain_square(const std::string& path, Headline headline,
                                        Captions captions) {
  // Only a regular file has a size.
  std::error_code unsized;
  if (path == "-" || std::filesystem::file_size(path, unsized) > max_square_bytes || unsized) {
    return std::nullopt;
  }
  constexpr std::uint32_t unseen = std::numeric_limits<std::uint32_t>::max();
  std::vector<std::uint32_t> place_of(std::numeric_limits<PlainLabel>::max() + 1, unseen);
  Matrix matrix;
  LineReader file(path);
  std::optional<char> separator;
  std::size_t n = 0;
  while (std::optional<std::string_view> line = file.next()) {
    const char own = captions != Captions::no && take_caption(*line) ? ' ' : ',';
    const std::vector<PlainLabel> labels = plain_labels(*line, own);
    if (!separator) {
      separator = own;
      n = labels.size();
    }
    if (own != separator || n < 2 || labels.size() != n || file.line_number() > n) {
      return std::nullopt;
    }
    const bool is_headline = file.line_number() == (headline == Headline::last ? n : 1);
    if (!is_headline) matrix.days.emplace_back();
    for (const PlainLabel label : labels) {
      std::uint32_t& place = place_of[label];
      if (place == unseen) {
        place = static_cast<std::uint32_t>(matrix.labels.size());
        matrix.labels.push_back(std::to_string(label));
      }
      is_headline ? matrix.headline.push_back(place) : matrix.days.back().add_cell({&place, 1});
    }
  }
  if (n == 0 || file.line_number() != n) return std::nullopt;
  return matrix;
}

}  // namespace hearsay::gls
