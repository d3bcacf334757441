#pragma once

#include <optional>
#include <string>

#include "harness/programs/hosted_node.hpp"

namespace hearsay {

// Shell commands, each run on a process's host and clock. docs/cluster.md says what they must do.
struct ServerCommands {
  std::string server;
  std::optional<std::string> join;
  std::optional<std::string> members;
  std::optional<std::string> write;
  std::optional<std::string> read;
  std::optional<std::string> state;
};

// The system, with an ordinary server on the virtual network as each of its nodes.
System host_servers(System system, HostedRun run, const ServerCommands& commands);

}  // namespace hearsay
