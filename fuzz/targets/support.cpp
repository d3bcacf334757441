#include "fuzz/targets/support.hpp"

#include <cstdlib>

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/line_reader.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/json/writer.hpp"

namespace hearsay {

void expect(bool is_true, std::string_view claim) {
  if (is_true) return;
  fmt::print(stderr, "It is not true that {}.\n", claim);
  std::abort();
}

std::string as_file(std::string_view text) {
  static const int descriptor = memfd_create("input", 0);
  expect(ftruncate(descriptor, 0) == 0 &&
             pwrite(descriptor, text.data(), text.size(), 0) == std::ssize(text),
         "the input can be written");
  return fmt::format("/proc/self/fd/{}", descriptor);
}

SystemFactory small(const SystemFactory& systems) {
  return [systems](const Header& header) {
    if (header.n > most_fuzzed_processes) throw InputError("too large to fuzz");
    return systems(header);
  };
}

std::vector<Value> values_in(std::string_view text) {
  static JsonParser parser;
  std::vector<Value> values;
  LineReader lines(as_file(text));
  while (const std::optional<std::string_view> line = lines.next()) {
    try {
      values.push_back(parser.parse(*line));
    } catch (const JsonError&) {
      continue;
    }
  }
  return values;
}

void expect_to_be_told(const Result& result) {
  expect(is_utf8(as_text(result)), "the story is text");
  parse_json(to_json(as_json(result)));
}

}  // namespace hearsay
