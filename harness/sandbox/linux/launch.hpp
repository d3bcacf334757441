#pragma once

#include <array>
#include <string>

#include <sys/types.h>

#include "harness/sandbox/host.hpp"

namespace hearsay::sandbox {

// Starts `sh -c` in a process group, or in a new one if that is 0, with these standard streams. It
// is returned traced and stopped, before its `execve`, and dies when hearsay's thread does.
pid_t launch(const Command& command, const std::array<int, 3>& streams, pid_t group);

// The name of a system call, for a message.
std::string name_of_call(long number);

}  // namespace hearsay::sandbox
