#pragma once

#include <cstdint>
#include <memory>

#include "spec/broadcast/workload.hpp"
#include "spec/monitor.hpp"

// Maelstrom's counters. An input {"add":3} asks a process to add, and its answers are observed with
// the round of the request: {"acknowledged":ROUND}, {"refused":ROUND}, {"count":8,"asked":ROUND}.
namespace hearsay::broadcast {

constexpr std::int64_t largest_delta = 1000;

// Throws Malformed.
std::int64_t delta_in(const Field& input);

// After settling, each process reads the sum of the additions that it is owed and of any of those
// that may have happened. Owed are those that were acknowledged, unless their source or the reader
// has crashed since. Those that were refused with a definite error cannot have happened.
std::unique_ptr<Monitor> counter_monitor(ProcessId n, Round settle);

}  // namespace hearsay::broadcast
