#pragma once

// Traced programs trap on `rdtsc` and `cpuid`. Each switch to a thread that does not trap sets two
// processor registers, which in a virtual machine can cost more than all the rest of a stop. So the
// tracing thread traps too, until it comes upon one of these instructions itself.
namespace hearsay::sandbox {

// Without it the others do nothing. It installs a handler for SIGSEGV, and suits only a program
// that starts its children with fork(): those of posix_spawn() would inherit the traps.
void allow_own_traps();

// For the calling thread.
void begin_own_traps();
void end_own_traps();

}  // namespace hearsay::sandbox
