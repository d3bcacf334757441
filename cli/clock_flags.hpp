#pragma once

#include <vector>

#include "catalog/catalog.hpp"
#include "cli/command.hpp"
#include "harness/programs/child.hpp"

// For the protocols whose nodes are programs that keep their own time.
namespace hearsay::cli {

// --clock, and the commands beside --exec.
std::vector<Flag> clock_flags();

// Those of all protocols that are shell commands, such as --members.
std::vector<std::string> command_flag_names();

// Whether the protocol's nodes run on the real clock: by --clock, or since this machine forbids the
// virtual one, which it then says once. Throws InputError if the protocol cannot do that.
bool is_on_real_clock(const Arguments& arguments, const Protocol& protocol);

// Throws InputError for a flag that the protocol does not take.
void refuse_foreign_clock_flags(const Arguments& arguments, const Protocol& protocol);

VirtualClockRunner::Commands commands_from(const Arguments& arguments, const Protocol& protocol);

// Of a protocol with `virtual_clock`, on whichever clock is in use.
System timed_system(const Arguments& arguments, const Header& header, Seconds timeout);

}  // namespace hearsay::cli
