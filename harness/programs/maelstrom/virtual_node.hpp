#pragma once

#include <string>

#include "harness/programs/hosted_node.hpp"
#include "harness/programs/maelstrom/client.hpp"

namespace hearsay::maelstrom {

// How the lines of a round reach a node's reads: one by one, all at once, or in pieces of any size.
enum class Reads : std::uint8_t { lines, batches, pieces };

struct VirtualOptions {
  std::string command;
  Requests requests = Requests::broadcast;
  std::string topology = "grid";
  Reads reads = Reads::lines;
  // In a process's first life: from its start to `init`, and from its answer to `topology`.
  std::int64_t init_delay_ms = 0;
  std::int64_t topology_delay_ms = 0;
  bool measures_latency = false;  // a node that lacks a value is then read all the time
};

// The system, with a Maelstrom program on the virtual clock as each of its nodes.
System host_virtually(System system, HostedRun run, const VirtualOptions& options);

}  // namespace hearsay::maelstrom
