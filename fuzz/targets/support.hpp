#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "harness/report/result.hpp"
#include "harness/search/system.hpp"

namespace hearsay {

// Past this many processes, an input's time goes into setting them up and not into reading.
constexpr ProcessId most_fuzzed_processes = 64;

void expect(bool is_true, std::string_view claim);
void expect_to_be_told(const Result& result);

// The path of a file in memory, which holds the text until the next call.
std::string as_file(std::string_view text);

// The lines that are JSON.
std::vector<Value> values_in(std::string_view text);

SystemFactory small(const SystemFactory& systems);

}  // namespace hearsay
