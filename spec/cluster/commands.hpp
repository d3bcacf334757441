#pragma once

#include <memory>

#include "spec/monitor.hpp"

// In a run of servers, a command that fails is observed as {"failed":"--members","text":"…"}. One
// that succeeds is observed by its answer: "joined", "alive", "read" or "state".
namespace hearsay::cluster {

// The monitor's finding, unless a command still fails at the end on a process that is up. There is
// then no verdict. If that is --join and a process has stayed down, another run may tell.
std::unique_ptr<Monitor> with_working_commands(std::unique_ptr<Monitor> monitor, ProcessId n);

}  // namespace hearsay::cluster
