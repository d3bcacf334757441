#pragma once

#include "harness/sandbox/linux/calls.hpp"

// Unix sockets are the kernel's. These keep them within the host's own folder, since any other
// would lead out of the run, and hide what they would tell of the real machine.
namespace hearsay::sandbox {

// bind and connect
Reply use_unix_address(Machine& machine, Thread& thread);
// getsockname and getpeername
Reply name_unix_socket(Machine& machine, Thread& thread, const OpenFile& file);
Reply get_unix_option(Machine& machine, Thread& thread);

}  // namespace hearsay::sandbox
