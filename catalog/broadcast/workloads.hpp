#pragma once

#include <optional>
#include <string>

#include "catalog/catalog.hpp"
#include "harness/programs/maelstrom/client.hpp"

// What Maelstrom's four gossip workloads have in common on the virtual clock.
namespace hearsay::broadcast {

struct WorkloadKind {
  std::string name;
  std::string summary;
  maelstrom::Requests requests = maelstrom::Requests::broadcast;
  std::optional<std::pair<std::int64_t, std::int64_t>>
      deltas;  // of a counter: the least and the greatest
};

std::vector<Parameter> workload_parameters(maelstrom::Requests requests);

// All of a row but its properties.
Protocol workload_row(const WorkloadKind& kind);

// The values that --rate asks for in so many rounds. Throws InputError past the limit.
std::uint64_t values_in(Round rounds, const Params& params);

// `delivery`, `integrity`, `agreement` and `quiescence`. `verb` is what a process does with a
// value.
std::vector<Property> set_properties(const std::string& verb);

}  // namespace hearsay::broadcast
