#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hearsay {

// Reads any text. It may throw an InputError; all else that goes wrong is a finding.
struct ParserTarget {
  std::string name;
  void (*read)(std::string_view text);
};

std::vector<ParserTarget> file_targets();
std::vector<ParserTarget> program_targets();

}  // namespace hearsay
