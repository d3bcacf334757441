#pragma once

#include <array>
#include <ctime>

#include <sys/stat.h>

#include "harness/sandbox/linux/machine.hpp"

// The system calls that stop. One that has no handler is named, and ends the run.
namespace hearsay::sandbox {

using Handler = Reply (*)(Machine&, Thread&);
using CallTable = std::array<Handler, 512>;

void add_time_calls(CallTable& table);
void add_process_calls(CallTable& table);
void add_signal_calls(CallTable& table);
void add_file_calls(CallTable& table);
void add_io_calls(CallTable& table);
void add_socket_calls(CallTable& table);
void add_message_calls(CallTable& table);

[[noreturn]] void refuse_call(const Thread& thread, std::string_view detail = {});

void fire_timer(Machine& machine, const TimerKey& key, Timer& timer);
// The signals that wait for the thread, those that it blocks, and those that would have an effect.
struct SignalState {
  Word pending = 0;
  Word blocked = 0;
  Word effective = 0;
};
SignalState signal_state_of(const Thread& thread);
// Names the sender of a signal as programs know it. Returns false if the signal has none.
bool disguise_sender(const Machine& machine, const Process& receiver, siginfo_t& info);

// For a thread that has stopped with SIGSEGV. Answers `rdtsc` or `cpuid`, and says if it was one.
bool emulate_instruction(Machine& machine, Thread& thread);

// These throw CallFails for a time that is not valid. A null address is `no_time`.
Time read_timespec(const Thread& thread, Word address);
Time read_timeval(const Thread& thread, Word address);
timespec as_timespec(Time time);
timeval as_timeval(Time time);

// A descriptor of the program's, for the length of one call. Throws CallFails.
struct OpenFile {
  OpenFile(Machine& machine, const Thread& thread, int descriptor);
  bool is_blocking() const;

  Descriptor copy;
  struct stat status{};
  Socket* socket = nullptr;  // if it is one of hearsay's
};

// The calls that move bytes, on whatever the descriptor is. `flags` are those of recv and send.
Reply read_stream(Machine& machine, Thread& thread, OpenFile& file, Word size, int flags);
Reply write_stream(Machine& machine, Thread& thread, OpenFile& file, const std::vector<Span>& spans,
                   int flags);
Reply read_datagram(Machine& machine, Thread& thread, OpenFile& file,
                    const std::vector<Span>& spans);
Reply write_datagram(Machine& machine, const Thread& thread, const OpenFile& file,
                     const std::vector<Span>& spans);
// Waits for the file, unless the call may not: then, or after a socket's timeout, it is EAGAIN.
Reply wait_for_file(Machine& machine, Thread& thread, OpenFile& file, short events, int flags = 0);

Endpoint read_endpoint(const Thread& thread, Word address, Word size);
// Nothing if the address is null. `size_at` says how much room there is, and is told the size.
void write_address(const Thread& thread, const Socket& socket, Endpoint endpoint, Word address,
                   Word size_at);

// Where a path really leads. Throws CallFails for one that programs may not see.
std::string real_path_of(Machine& machine, const std::string& path);

}  // namespace hearsay::sandbox
