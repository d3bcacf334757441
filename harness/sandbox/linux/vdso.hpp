#pragma once

#include <cstdint>

#include "harness/sandbox/linux/tracee.hpp"

// Programs read the clock through the vDSO, without a system call. Ours answers from a page of the
// program's memory that hearsay keeps up to date, which spares most of the stops.
namespace hearsay::sandbox {

// With address randomisation off, nothing else lies between the libraries and the stack.
constexpr Word code_page = 0x7fff'f800'0000;
constexpr Word clock_page = code_page + 0x1000;
// For the arguments of calls that hearsay changes or injects.
constexpr Word scratch_area = code_page + 0x2000;
constexpr Word scratch_size = 0x4000;

// Each read adds a nanosecond. The thousandth makes a system call, so that a loop which waits for
// the clock gives hearsay its turn.
struct ClockPage {
  std::int64_t monotonic_ns = 0;
  std::int64_t wall_ns = 0;
  std::int64_t reads = 0;
};
// After a ClockPage: not zero once the program has read the wall clock to more than a second.
constexpr Word wall_clock_flag = clock_page + sizeof(ClockPage);

// For a thread that has just run `execve`. Returns the address of a `syscall` instruction.
Word replace_vdso(const Tracee& thread, Word vdso);

}  // namespace hearsay::sandbox
