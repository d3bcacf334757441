#pragma once

#include "harness/sandbox/linux/machine.hpp"

namespace hearsay::sandbox {

// An interpreter takes longer to start than to play a run. So one is kept, stopped just before it
// first does anything that differs between nodes or runs, and each node is a fork of that one.
// Returns false, with the machine unchanged, for a command that has no such point.
bool restore_snapshot(Machine& machine, const Command& command, const std::shared_ptr<Job>& job);

}  // namespace hearsay::sandbox
