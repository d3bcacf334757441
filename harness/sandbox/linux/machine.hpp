#pragma once

#include <csignal>
#include <functional>
#include <list>
#include <map>
#include <set>

#include "harness/sandbox/host.hpp"
#include "harness/sandbox/linux/core_pin.hpp"
#include "harness/sandbox/linux/descriptor.hpp"
#include "harness/sandbox/linux/network.hpp"
#include "harness/sandbox/linux/tracee.hpp"
#include "harness/sandbox/linux/watchdog.hpp"

// The Host for x86-64 Linux. Its threads run one at a time, each until its next system call that
// matters. The files calls_*.cpp then answer the call, let the kernel do it, or make it wait.
namespace hearsay::sandbox {

struct Process {
  pid_t real_id = 0;
  int id = 0;  // as programs see it
  int parent = 0;
  std::shared_ptr<Job> job;
  bool is_the_shell = false;  // of its job, or what that shell has become
  Descriptor handle;          // a pidfd
  Word syscall_instruction = 0;
  Random entropy{Seed{}};
  bool has_drawn = false;  // from getrandom
  bool may_have_signal = false;
  std::map<int, int> senders;  // by signal: the process that last sent it
  int execs = 0;
  Word counter_reads = 0;  // by rdtsc
  std::pair<Time, Time> clocks_told{no_time, no_time};
  bool has_ended = false;  // it stays in the list until its parent has waited for it
};

// What a thread in a system call waits for. When any of it comes, the call is handled again.
struct Wait {
  std::vector<Descriptor> files;
  std::vector<short> events;  // of each file
  Word futex = 0;
  std::function<bool()> condition;
  std::optional<Word> signal_mask;  // in place of the thread's own
  bool restarts = true;             // after a signal whose handler has SA_RESTART
};

struct Thread : Tracee {
  enum class State : std::uint8_t { ready, in_call, waiting, gone };
  using Tracee::Tracee;

  Process* process = nullptr;
  int id = 0;
  State state = State::ready;
  Word cleared_at_exit = 0;
  bool is_a_new_copy = false;  // of a snapshot
  bool is_exiting = false;     // alone, and not with its process

  // Of the call that it is in.
  struct Call {
    Wait wait;
    Time deadline = no_time;
    bool is_deadline_on_wall_clock = false;
    bool is_repeated = false;  // it has waited before
    bool was_woken = false;    // by a futex
    bool has_signal = false;
    std::size_t written = 0;
  } current;
  // Turns the kernel's result into the program's. The registers are then those of the call again.
  std::function<long(long)> after_call;
  user_regs_struct registers_before{};
};

// What becomes of a system call.
struct Reply {
  enum class Kind : std::uint8_t { result, to_kernel, waits };
  Kind kind = Kind::result;
  long result = 0;

  Reply(long value) : result(value) {}
  explicit Reply(Kind chosen) : kind(chosen) {}
};
inline const Reply to_kernel{Reply::Kind::to_kernel};

// An interval timer, a POSIX timer or a timerfd.
struct Timer {
  enum class Kind : std::uint8_t { interval, posix, file };
  Time due = no_time;
  Time period{};
  bool is_on_wall_clock = false;
  bool is_absolute = false;
  int signal = SIGALRM;
  Word value = 0;
  int thread = 0;  // that gets the signal, or 0 for any
};
using TimerKey = std::tuple<int, Timer::Kind, int>;  // by process, then its number or descriptor

class Machine final : public Host {
 public:
  explicit Machine(HostSetup chosen);
  ~Machine() override;

  std::shared_ptr<Job> start(const Command& command) override;
  void kill(const Job& job) override;
  void run(Time limit) override;
  Time next_event() const override;
  void advance_to(Time time) override;
  void set_clock_error(Time error) override;
  void receive(const Packet& packet) override;
  std::vector<Packet> take_packets() override { return network.take_packets(); }
  std::uint64_t take_work() override { return std::exchange(work, 0); }

  // The monotonic clock starts anew with the host, as it does when a machine boots.
  Time monotonic_clock() const { return now - setup.start + std::chrono::hours(1); }
  Time wall_clock() const { return now + setup.wall_clock + clock_error_; }

  // The call affects other threads, or depends on them, so one of them may run next.
  void note_shared() { is_shared_ = is_particular = true; }
  // The call got nothing done. Such calls take ever more time, so that a busy wait ends.
  void note_futile();

  // Makes the thread wait, at most for `timeout` from the first time that it does in this call.
  Reply wait(Thread& thread, Wait what, Time timeout = no_time);
  bool has_timed_out(const Thread& thread) const { return thread.current.deadline <= now; }
  // Lets the kernel do the call, with whatever arguments the caller goes on to change.
  static void after_call(Thread& thread, std::function<long(long)> change);
  int wake_futex(const Process& process, Word address, int most, bool is_private);
  // To one thread, or to the process if that is null.
  void send_signal(Process& process, const Thread* thread, siginfo_t info);
  void kill(Process& process);

  Process* process_with(int id);
  Thread* thread_with(int id);
  // A copy of one of the process's descriptors. Throws CallFails.
  static Descriptor copy_of(const Process& process, int descriptor);
  Random new_random(std::string_view purpose, Word first, Word second = 0) const;

  // A job's pipes. What it writes to them is taken from its memory, so they never fill.
  struct Streams {
    std::shared_ptr<Job> job;
    Descriptor input;
    std::shared_ptr<std::array<Descriptor, 2>> outputs;  // held so that their inodes stay theirs
    std::array<ino_t, 2> output_inodes{};
  };
  Process& add_process(pid_t real_id, int id, const std::shared_ptr<Job>& job);
  Thread& add_thread(pid_t real_id, int id, Process& process);
  void reseed_order();

  HostSetup setup;
  Time now;
  pid_t group = 0;  // the real process group of all its processes
  int next_id = 0;
  std::list<Process> processes;
  std::list<Thread> threads;
  std::vector<Streams> streams;
  std::map<TimerKey, Timer> timers;
  Network network;
  std::uint64_t work = 0;

  // For snapshots. The first flag says that the program, since its last `execve`, has learnt or
  // done something that differs between nodes or runs.
  bool is_particular = false;
  bool has_used_disk = false;
  std::string launched;                      // the arguments and environment of that `execve`
  std::function<bool(Thread&)> before_call;  // may be empty; false stops the machine there
  std::optional<CorePin> pin{std::in_place};

 private:
  // In machine.cpp.
  std::uint64_t draw(std::uint64_t bound);
  Thread* choose_thread(Time limit);
  void wake_timers();
  bool wake_watchers();
  bool feed_input();
  void take_turn(Thread& thread);
  void handle_call(Thread& thread);

  // In stops.cpp.
  void resume(Thread& thread);
  std::pair<pid_t, int> await_event();
  bool handle_stop(Thread& thread, int status, int& signal);
  void handle_birth(Thread& parent, bool is_vfork);
  void handle_exec(Thread& thread);
  void handle_death(pid_t real_id, int status);
  void interrupt_waiters(Process& process);

  Watchdog watchdog_;
  Time clock_error_{};
  Word seed_word_;
  Word order_state_ = 0;
  std::uint64_t switch_odds_ = 1;
  Thread* running_ = nullptr;
  bool is_shared_ = false;
  bool must_switch_ = false;
  bool is_held_ = false;
  bool has_news_ = false;  // for threads that wait
  std::uint64_t futile_calls_ = 0;
  std::uint64_t calls_since_idle_ = 0;
  std::set<pid_t> newborn_;  // whose first stop came before their parent's event
};

}  // namespace hearsay::sandbox
