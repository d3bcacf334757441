#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "harness/sandbox/disk.hpp"
#include "harness/sandbox/packet.hpp"
#include "spec/random.hpp"

// Runs unchanged programs so that time, randomness, process ids, the order of threads and the
// network all come from hearsay. docs/virtual-clock.md says how. It is no security boundary.
namespace hearsay::sandbox {

using Time = std::chrono::nanoseconds;  // simulated, since the run began
constexpr Time no_time = Time::max();

// The program did what cannot be repeated. The text goes on from its name: "spins for 10 s".
class Unrepeatable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One shell command, with all the processes that it starts.
struct Job {
  // Each piece is written once the program has read the one before it, and waits again.
  std::deque<std::string> input;
  // What it has written so far, for the caller to take.
  std::string output;
  std::string log;
  std::optional<int> exit_code;  // of the shell, as a shell has it
  int processes = 0;             // that have not ended
};

struct Command {
  std::string text;
  std::vector<std::string> variables;  // NAME=VALUE, beside those of hearsay's own environment
  bool has_input = false;              // otherwise its input ends at once
};

struct HostSetup {
  ProcessId id = 0;
  ProcessId peers = 0;  // the hosts that have an address, this one included; 0 for no network
  std::string name = "localhost";
  Seed seed{};
  Time start{};
  Time wall_clock{};  // since 1970, when the run began
  std::shared_ptr<Disk> disk;
  std::chrono::duration<double> patience{10};  // real CPU time between two system calls
  bool may_use_snapshot = false;
};

// One machine, from a start to a crash. It belongs to the thread that made it, and its destruction
// kills all of its processes. Any call may throw Unrepeatable.
class Host {
 public:
  virtual ~Host() = default;

  virtual std::shared_ptr<Job> start(const Command& command) = 0;
  virtual void kill(const Job& job) = 0;

  // Runs threads until all of them wait, or until the clock has reached the limit.
  virtual void run(Time limit) = 0;
  // When a thread can next run without input, or `no_time`.
  virtual Time next_event() const = 0;
  // A time that has passed changes nothing.
  virtual void advance_to(Time time) = 0;
  // How far the wall clock is from the true time.
  virtual void set_clock_error(Time error) = 0;

  virtual void receive(const Packet& packet) = 0;
  virtual std::vector<Packet> take_packets() = 0;

  // Since the last call, in about a microsecond of CPU time each.
  virtual std::uint64_t take_work() = 0;
};

std::unique_ptr<Host> make_host(HostSetup setup);

// Why this machine cannot run a Host, if it cannot.
const std::optional<std::string>& why_unavailable();

}  // namespace hearsay::sandbox
