#include "harness/programs/maelstrom/topology.hpp"

#include <algorithm>
#include <utility>

namespace hearsay::maelstrom {

Value topology_of(std::string_view shape, ProcessId n) {
  ProcessId side = 1;
  while (side * side < n) ++side;
  const auto are_neighbours = [&](ProcessId low, ProcessId high) {
    if (shape == "grid") return high == low + side || (high == low + 1 && high % side != 0);
    if (shape == "line") return high == low + 1;
    if (!shape.starts_with("tree")) return true;
    const auto children = static_cast<ProcessId>(shape == "tree" ? 2 : shape.back() - '0');
    return low == (high - 1) / children;
  };
  Value::Object topology;
  for (ProcessId node = 0; node < n; ++node) {
    Value::Array neighbours;
    for (ProcessId other = 0; other < n; ++other) {
      if (other != node && are_neighbours(std::min(node, other), std::max(node, other))) {
        neighbours.emplace_back(node_name(other));
      }
    }
    topology.emplace_back(node_name(node), std::move(neighbours));
  }
  return topology;
}

}  // namespace hearsay::maelstrom
