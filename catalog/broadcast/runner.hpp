#pragma once

#include <array>
#include <memory>

#include "catalog/catalog.hpp"
#include "spec/broadcast/monitors.hpp"

namespace hearsay::broadcast {

struct CostLimit {
  const char* property;
  const char* parameter;
  Cost cost;
  const char* figure;
};
constexpr std::array cost_limits{
    CostLimit{"msgs-per-op", "max-msgs-per-op", Cost::messages_per_operation,
              "messages between nodes for each operation"},
    CostLimit{"median-latency", "max-median-latency", Cost::median_latency_ms,
              "milliseconds until the median value is everywhere"},
    CostLimit{"worst-latency", "max-latency", Cost::worst_latency_ms,
              "milliseconds until any value is everywhere"}};

std::shared_ptr<const WallClockRunner> wall_clock_runner();

// For the real clock. The last fault may begin as the last period ends, and a value may follow it.
Round rounds_to_heal_and_settle(const Header& header);
std::unique_ptr<Adversary> draw_real_run(const Header& header, Round rounds, Choices& choices);

// The figures of a report that holds, and what the nodes did that Maelstrom would not allow.
Remarks remarks_on(const Report& report);

}  // namespace hearsay::broadcast
