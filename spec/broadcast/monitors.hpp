#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "spec/broadcast/workload.hpp"
#include "spec/monitor.hpp"

namespace hearsay::broadcast {

// An acknowledged value is in the last read that each process answers before it is due. Its stats
// have the figures that the budgets limit.
std::unique_ptr<Monitor> delivery_monitor(ProcessId n, Pace pace);

// The same for a run that settles: every value is due at its end, however early it was everywhere.
// `verb` says what a process was asked to do with the value.
std::unique_ptr<Monitor> settled_delivery_monitor(ProcessId n, Pace pace, Round settle,
                                                  std::string verb);

// A read holds only values that were broadcast by then.
std::unique_ptr<Monitor> integrity_monitor();

enum class Cost : std::uint8_t { messages_per_operation, median_latency_ms, worst_latency_ms };

// It cannot tell if the reads leave the figure on both sides of the budget, or if rounds overran
// their slices by as great a proportion as the excess.
std::unique_ptr<Monitor> budget_monitor(ProcessId n, Pace pace, Cost cost, std::uint64_t most);

}  // namespace hearsay::broadcast
