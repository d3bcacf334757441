#include "harness/sandbox/linux/snapshot.hpp"

#include <algorithm>
#include <bit>
#include <filesystem>
#include <fstream>
#include <mutex>

#include <fcntl.h>
#include <fmt/format.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "harness/sandbox/linux/vdso.hpp"

namespace hearsay::sandbox {
namespace {

// A program that gets this far in fewer calls starts quickly anyway. Go's runtime is one, and it
// has by then taken its seed from the auxiliary vector.
constexpr int least_calls = 60;
constexpr std::size_t most_snapshots = 32;

// The id of a snapshot's thread. Programs keep theirs, as in a lock that they hold, so each copy
// gets its own in all those places. No other data is likely to have this value.
constexpr int marked_id = 0x2d9b'8fc7;

struct Snapshot {
  std::unique_ptr<Machine> machine;  // null if none can be taken
  std::vector<Word> places_of_id;
};

// Where to stop: before this call of the program that the job's shell has become.
struct StopPoint {
  int execs = 0;
  int calls = 0;
  std::string launched;
};

// A host like the one given, but for all that a snapshot must not depend on.
std::unique_ptr<Machine> trial_machine(const HostSetup& like, std::uint64_t trial) {
  HostSetup setup = like;
  setup.seed = derive_seed("snapshot", {trial});
  setup.start = {};
  setup.wall_clock += std::chrono::minutes(trial);
  setup.disk = std::make_shared<Disk>(setup.peers);
  setup.may_use_snapshot = false;
  return std::make_unique<Machine>(setup);
}

bool has_only_standard_streams(const Process& process) {
  const std::filesystem::directory_iterator open(fmt::format("/proc/{}/fd", process.real_id));
  if (std::distance(begin(open), end(open)) != 3) return false;
  try {
    struct stat status{};
    const Descriptor input = Machine::copy_of(process, 0);
    return fcntl(input.get(), F_GETFL) == O_RDONLY && fstat(input.get(), &status) == 0 &&
           S_ISFIFO(status.st_mode);
  } catch (const CallFails&) {
    return false;
  }
}

bool can_be_copied(const Machine& machine, const Thread& thread) {
  const Job& job = *thread.process->job;
  return !machine.is_particular && !machine.has_used_disk && machine.now == Time() &&
         job.processes == 1 && job.output.empty() && job.log.empty() &&
         thread.read<Word>(wall_clock_flag) == 0 && has_only_standard_streams(*thread.process);
}

// Runs the command, and calls `visit` at each call of its shell's process until that returns false.
void follow(Machine& machine, const Command& command,
            const std::function<bool(const Thread&, int calls)>& visit) {
  int execs = 0;
  int calls = 0;
  machine.before_call = [&](const Thread& thread) {
    if (!thread.process->is_the_shell) return true;
    if (std::exchange(execs, thread.process->execs) != thread.process->execs) calls = 0;
    return visit(thread, ++calls);
  };
  machine.start(command);
  machine.run(std::chrono::milliseconds(1));
  machine.before_call = nullptr;
}

std::optional<StopPoint> find_stop_point(const HostSetup& like, const Command& command) {
  const std::unique_ptr<Machine> machine = trial_machine(like, 0);
  StopPoint point;
  follow(*machine, command, [&](const Thread& thread, int calls) {
    if (calls == 1) point = {thread.process->execs, 0, machine->launched};
    if (can_be_copied(*machine, thread)) point.calls = calls;
    return true;
  });
  return point.calls >= least_calls ? std::optional(point) : std::nullopt;
}

// Nothing if the thread has too much memory to search.
std::optional<std::vector<Word>> find_marked_id(const Thread& thread) {
  constexpr Word most_bytes = Word{128} << 20U;
  std::vector<Word> places;
  Word searched = 0;
  std::ifstream maps(fmt::format("/proc/{}/maps", thread.tid));
  for (std::string line; std::getline(maps, line);) {
    if (line.substr(line.find(' ') + 1, 2) != "rw") continue;
    const Word start = std::stoull(line, nullptr, 16);
    const Word size = std::stoull(line.substr(line.find('-') + 1), nullptr, 16) - start;
    searched += size;
    if (searched > most_bytes) return std::nullopt;
    try {
      const std::vector<int> values = thread.read_array<int>(start, size / sizeof(int));
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i] == marked_id) places.push_back(start + i * sizeof(int));
      }
    } catch (const CallFails&) {
      return std::nullopt;
    }
  }
  return places;
}

// None if the command has no stop point. A wrapper script may look at the clock or its own id, if
// it then starts the same program in the same way in both trials.
Snapshot take_snapshot(const HostSetup& like, const Command& command, const std::string& key) {
  static std::mutex mutex;
  static std::map<std::string, std::optional<StopPoint>> points;
  std::unique_lock lock(mutex);
  if (!points.contains(key)) points[key] = find_stop_point(like, command);
  const std::optional<StopPoint> point = points[key];
  lock.unlock();
  if (!point) return {};

  std::unique_ptr<Machine> machine = trial_machine(like, 1);
  machine->next_id = marked_id;
  std::optional<std::vector<Word>> places;
  follow(*machine, command, [&](const Thread& thread, int calls) {
    if (thread.process->execs != point->execs || calls != point->calls) return true;
    if (machine->launched == point->launched && can_be_copied(*machine, thread)) {
      places = find_marked_id(thread);
    }
    return false;
  });
  machine->pin.reset();
  return places ? Snapshot{std::move(machine), std::move(*places)} : Snapshot();
}

const Snapshot* snapshot_for(const HostSetup& like, const Command& command) {
  // A process can be traced from one thread only.
  thread_local std::map<std::string, Snapshot> snapshots;
  const std::string key = fmt::format("{}\n{}\n{}\n{}", like.name, like.peers, command.text,
                                      fmt::join(command.variables, "\n"));
  if (const auto found = snapshots.find(key); found != snapshots.end()) return &found->second;
  if (snapshots.size() >= most_snapshots) return nullptr;
  return &(snapshots[key] = take_snapshot(like, command, key));
}

}  // namespace

bool restore_snapshot(Machine& machine, const Command& command, const std::shared_ptr<Job>& job) {
  const Snapshot* taken = snapshot_for(machine.setup, command);
  if (taken == nullptr || !taken->machine) return false;
  const Machine* snapshot = taken->machine.get();
  const Thread& original = snapshot->threads.front();
  const Word instruction = original.process->syscall_instruction;
  CorePin::bring(original.tid);
  const auto real_id =
      static_cast<pid_t>(original.inject(instruction, SYS_clone, {CLONE_PARENT | SIGCHLD}));
  if (real_id < 0) return false;
  while (waitpid(real_id, nullptr, __WALL) < 0 && errno == EINTR) {
  }
  setpgid(real_id, real_id);
  machine.group = real_id;

  Process& process = machine.add_process(real_id, machine.next_id, job);
  machine.next_id += snapshot->next_id - original.id;
  process.is_the_shell = true;
  process.syscall_instruction = instruction;
  process.execs = original.process->execs;
  process.has_drawn = original.process->has_drawn;
  process.counter_reads = original.process->counter_reads;
  process.entropy = machine.new_random("entropy", process.id, process.execs);
  process.clocks_told = {machine.monotonic_clock(), machine.wall_clock()};
  Thread& thread = machine.add_thread(real_id, process.id, process);
  thread.registers = original.registers;
  thread.write(clock_page + offsetof(ClockPage, wall_ns), machine.wall_clock().count());
  thread.cleared_at_exit = original.cleared_at_exit;
  for (const Word place : taken->places_of_id) thread.write(place, thread.id);
  auto words =
      std::bit_cast<std::array<Word, sizeof thread.registers / sizeof(Word)>>(thread.registers);
  std::ranges::replace(words, Word{marked_id}, static_cast<Word>(thread.id));
  thread.registers = std::bit_cast<user_regs_struct>(words);
  thread.is_a_new_copy = true;

  // The lowest free descriptors are 0 and 3.
  thread.inject(instruction, SYS_close, {0});
  thread.inject(instruction, SYS_pipe2, {scratch_area, 0});
  const Machine::Streams& shared = snapshot->streams.front();
  machine.streams.emplace_back(job, Machine::copy_of(process, 3), shared.outputs,
                               shared.output_inodes);
  thread.inject(instruction, SYS_close, {3});

  // It now makes the call before which the original has stopped.
  constexpr Word instruction_size = 2;
  thread.registers.rip -= instruction_size;
  thread.set_result(original.call());
  return true;
}

}  // namespace hearsay::sandbox
