#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "spec/bytes.hpp"

namespace hearsay {

using ProcessId = std::uint32_t;
using Round = std::int64_t;

constexpr Round never = std::numeric_limits<Round>::max();

constexpr ProcessId max_processes = ProcessId{1} << 20;
constexpr Round max_round = (Round{1} << 48) - 1;
constexpr std::int64_t max_clock_jump_ms = 31'536'000'000;  // a year
constexpr std::size_t max_data_bytes = std::size_t{64} << 10;

struct Rumor {
  Bytes data;                 // no two rumors of an execution have the same
  Round deadline = 1;         // in rounds after the injection
  std::vector<ProcessId> to;  // ascending, without repeats

  bool is_for(ProcessId process) const { return std::ranges::binary_search(to, process); }
  bool operator==(const Rumor&) const = default;
};

}  // namespace hearsay
