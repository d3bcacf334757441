#pragma once

#include <string>

#include "harness/sandbox/linux/socket.hpp"

// Any option is kept and can be read back. The network heeds those for the reuse of addresses,
// timeouts, keep-alive and resets. Both functions throw CallFails.
namespace hearsay::sandbox {

void set_option(Socket& socket, int level, int name, std::string value);
// `theirs` is the program's end.
std::string get_option(Socket& socket, const Descriptor& theirs, int level, int name);

}  // namespace hearsay::sandbox
