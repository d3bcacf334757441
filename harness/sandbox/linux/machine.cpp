#include "harness/sandbox/linux/machine.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "harness/programs/keeper.hpp"
#include "harness/sandbox/linux/calls.hpp"
#include "harness/sandbox/linux/launch.hpp"
#include "harness/sandbox/linux/snapshot.hpp"

namespace hearsay::sandbox {
namespace {

using State = Thread::State;
using std::chrono::microseconds;

// Work takes no simulated time, until a machine has made this many calls without a rest.
constexpr std::uint64_t free_calls = 50'000;
constexpr microseconds time_of_a_call{10};
constexpr std::uint64_t work_of_a_launch = 3000;

const CallTable& call_table() {
  static const CallTable table = [] {
    CallTable made{};
    for (const auto add : {add_time_calls, add_process_calls, add_signal_calls, add_file_calls,
                           add_io_calls, add_socket_calls, add_message_calls}) {
      add(made);
    }
    return made;
  }();
  return table;
}

bool can_run(const Thread& thread) { return thread.state <= State::in_call; }

// The end to read, then the end to write.
std::array<Descriptor, 2> make_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw Unrepeatable(fmt::format("cannot be given a pipe ({})", strerror(errno)));
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

// Leaves the call as the kernel leaves one that a signal interrupts, so that the kernel then
// chooses between EINTR and a restart.
void leave_for_signal(Thread& thread) {
  constexpr long restart_if_asked = -512;
  constexpr long restart_if_unhandled = -514;
  const long code = thread.current.wait.restarts ? restart_if_asked : restart_if_unhandled;
  Machine::after_call(thread, [code](long) { return code; });
  thread.set_result(-EINTR);
}

}  // namespace

std::unique_ptr<Host> make_host(HostSetup setup) {
  return std::make_unique<Machine>(std::move(setup));
}

void refuse_call(const Thread& thread, std::string_view detail) {
  throw Unrepeatable(fmt::format("makes the system call {}{}, which hearsay cannot repeat",
                                 name_of_call(thread.call()),
                                 detail.empty() ? "" : fmt::format(" {}", detail)));
}

Machine::Machine(HostSetup chosen)
    : setup(std::move(chosen)),
      now(setup.start),
      network(setup),
      watchdog_(setup.patience),
      seed_word_(Random(setup.seed).word()) {
  prepare_for_children();
  reseed_order();
  next_id = 1000 + static_cast<int>(draw(30'000));
  // Some bugs need a thread that is never disturbed, and others need many switches.
  switch_odds_ = std::array{2, 2, 8, 64}.at(draw(4));
}

Machine::~Machine() {
  if (group == 0) return;
  ::kill(-group, SIGKILL);
  while (waitpid(-group, nullptr, __WALL | __WNOTHREAD) > 0 || errno == EINTR) {
  }
}

std::shared_ptr<Job> Machine::start(const Command& command) {
  auto job = std::make_shared<Job>();
  has_news_ = true;
  work += work_of_a_launch;
  if (!setup.may_use_snapshot || !streams.empty() || !restore_snapshot(*this, command, job)) {
    auto [theirs, input] = make_pipe();
    auto [output, their_output] = make_pipe();
    auto [log, their_log] = make_pipe();
    const pid_t real_id =
        launch(command, {theirs.get(), their_output.get(), their_log.get()}, group);
    if (group == 0) group = real_id;
    Process& process = add_process(real_id, next_id++, job);
    process.is_the_shell = true;
    add_thread(real_id, process.id, process);
    Streams& own = streams.emplace_back(job, std::move(input));
    own.outputs =
        std::make_shared<std::array<Descriptor, 2>>(std::array{std::move(output), std::move(log)});
    for (const std::size_t i : {0, 1}) {
      struct stat status{};
      fstat(own.outputs->at(i).get(), &status);
      own.output_inodes.at(i) = status.st_ino;
    }
  }
  fcntl(streams.back().input.get(), F_SETFL, O_NONBLOCK);
  if (!command.has_input) streams.back().input = {};
  return job;
}

Process& Machine::add_process(pid_t real_id, int id, const std::shared_ptr<Job>& job) {
  ++job->processes;
  return processes.emplace_back(Process{.real_id = real_id,
                                        .id = id,
                                        .job = job,
                                        .handle = Descriptor(syscall(SYS_pidfd_open, real_id, 0)),
                                        .entropy = new_random("entropy", id)});
}

Thread& Machine::add_thread(pid_t real_id, int id, Process& process) {
  Thread& thread = threads.emplace_back(real_id);
  thread.id = id;
  thread.process = &process;
  return thread;
}

void Machine::kill(const Job& job) {
  for (Process& process : processes) {
    if (process.job.get() == &job) kill(process);
  }
}

Process* Machine::process_with(int id) {
  const auto found = std::ranges::find(processes, id, &Process::id);
  return found != processes.end() ? &*found : nullptr;
}

Thread* Machine::thread_with(int id) {
  const auto found = std::ranges::find_if(
      threads, [id](const Thread& one) { return one.id == id && one.state != State::gone; });
  return found != threads.end() ? &*found : nullptr;
}

Descriptor Machine::copy_of(const Process& process, int descriptor) {
  Descriptor copy(syscall(SYS_pidfd_getfd, process.handle.get(), descriptor, 0));
  if (copy) return copy;
  if (errno == EBADF && process.handle) throw CallFails(EBADF);
  throw Unrepeatable(fmt::format("cannot be watched: pidfd_getfd fails ({})", strerror(errno)));
}

Random Machine::new_random(std::string_view purpose, Word first, Word second) const {
  return Random(derive_seed(purpose, {seed_word_, first, second}));
}

// The order of threads is drawn anew as time passes, so that a call more or less, as another
// environment may cause, does not change all that follows.
void Machine::reseed_order() {
  order_state_ = seed_word_ ^ static_cast<Word>(now / std::chrono::milliseconds(1)) << 20U;
}

// SplitMix64, which is cheap to seed.
std::uint64_t Machine::draw(std::uint64_t bound) {
  Word mixed = order_state_ += 0x9e37'79b9'7f4a'7c15;
  mixed = (mixed ^ mixed >> 30U) * 0xbf58'476d'1ce4'e5b9;
  mixed = (mixed ^ mixed >> 27U) * 0x94d0'49bb'1331'11eb;
  return (mixed ^ mixed >> 31U) % bound;
}

void Machine::advance_to(Time time) {
  if (time <= now) return;
  const bool is_a_new_ms =
      time / std::chrono::milliseconds(1) != now / std::chrono::milliseconds(1);
  now = time;
  if (is_a_new_ms) reseed_order();
}

void Machine::set_clock_error(Time error) {
  const Time jump = error - std::exchange(clock_error_, error);
  for (Thread& thread : threads) {
    if (thread.current.is_deadline_on_wall_clock) thread.current.deadline -= jump;
  }
  for (auto& [key, timer] : timers) {
    if (timer.is_on_wall_clock && timer.is_absolute && timer.due != no_time) timer.due -= jump;
  }
}

void Machine::receive(const Packet& packet) {
  network.receive(packet, now);
  has_news_ = true;
}

void Machine::note_futile() {
  note_shared();
  must_switch_ = true;
  now += microseconds(1 << std::min<std::uint64_t>(futile_calls_++ / 4, 10));
}

Reply Machine::wait(Thread& thread, Wait what, Time timeout) {
  note_shared();
  Thread::Call& call = thread.current;
  if (!std::exchange(call.is_repeated, true) && timeout < std::chrono::years(100)) {
    // Whole microseconds leave room for the nanoseconds that reads of the clock add.
    call.deadline = now + std::chrono::ceil<microseconds>(timeout);
  }
  call.wait = std::move(what);
  return Reply(Reply::Kind::waits);
}

void Machine::after_call(Thread& thread, std::function<long(long)> change) {
  if (!thread.after_call) thread.registers_before = thread.registers;
  thread.after_call = std::move(change);
}

int Machine::wake_futex(const Process& process, Word address, int most, bool is_private) {
  std::vector<Thread*> waiters;
  for (Thread& thread : threads) {
    if (thread.state == State::waiting && thread.current.wait.futex == address &&
        (thread.process == &process || !is_private)) {
      waiters.push_back(&thread);
    }
  }
  // Other processes may mean other memory by the address. To wake too many is allowed.
  while (is_private && std::cmp_greater(waiters.size(), std::max(most, 1))) {
    waiters.erase(waiters.begin() + static_cast<std::ptrdiff_t>(draw(waiters.size())));
  }
  for (Thread* thread : waiters) {
    thread->state = State::in_call;
    thread->current.was_woken = true;
  }
  return static_cast<int>(waiters.size());
}

Time Machine::next_event() const {
  Time next = has_news_ ? now : network.next_event();
  for (const Thread& thread : threads) {
    if (can_run(thread)) return now;
    if (thread.state == State::waiting) next = std::min(next, thread.current.deadline);
  }
  for (const auto& [key, timer] : timers) next = std::min(next, timer.due);
  return std::max(next, now);
}

void Machine::wake_timers() {
  for (Thread& thread : threads) {
    if (thread.state == State::waiting && has_timed_out(thread)) thread.state = State::in_call;
  }
  for (auto& [key, timer] : timers) {
    if (timer.due <= now) fire_timer(*this, key, timer);
  }
}

// Returns whether it woke any.
bool Machine::wake_watchers() {
  network.pump(now);
  std::vector<pollfd> files;
  for (const Thread& thread : threads) {
    if (thread.state != State::waiting) continue;
    const Wait& what = thread.current.wait;
    for (std::size_t i = 0; i < what.files.size(); ++i) {
      files.push_back({what.files[i].get(), what.events[i]});
    }
  }
  while (!files.empty() && poll(files.data(), files.size(), 0) < 0 && errno == EINTR) {
  }
  bool woke = false;
  std::span<const pollfd> rest(files);
  for (Thread& thread : threads) {
    if (thread.state != State::waiting) continue;
    const Wait& what = thread.current.wait;
    const bool is_ready = std::ranges::any_of(rest.first(what.files.size()), &pollfd::revents);
    rest = rest.subspan(what.files.size());
    if (!is_ready && !(what.condition && what.condition())) continue;
    thread.state = State::in_call;
    woke = true;
  }
  return woke;
}

bool Machine::feed_input() {
  bool fed = false;
  for (const Streams& own : streams) {
    std::deque<std::string>& pieces = own.job->input;
    int unread = 0;
    if (pieces.empty() || ioctl(own.input.get(), FIONREAD, &unread) != 0 || unread > 0) continue;
    const ssize_t taken = write(own.input.get(), pieces.front().data(), pieces.front().size());
    if (taken < 0) continue;
    if (pieces.front().erase(0, taken).empty()) pieces.pop_front();
    fed = true;
  }
  return fed;
}

// Null if all wait.
Thread* Machine::choose_thread(Time limit) {
  const bool may_go_on = running_ != nullptr && can_run(*running_);
  if (may_go_on && !must_switch_ && draw(switch_odds_) != 0) return running_;
  if (may_go_on && !must_switch_ && threads.size() > 1 && draw(4) == 0) {
    // The thread is slow, and another one's timer comes in the middle of its work.
    Time soonest = no_time;
    for (const Thread& thread : threads) {
      if (thread.state == State::waiting) soonest = std::min(soonest, thread.current.deadline);
    }
    if (soonest < limit) now = std::max(now, soonest);
  }
  wake_timers();
  if (may_go_on || std::ranges::none_of(threads, can_run)) {
    const bool is_idle = !may_go_on && !has_news_;
    if (!is_idle || !wake_watchers()) {
      if (!may_go_on || must_switch_) feed_input();
      wake_watchers();
    }
    has_news_ = false;
  }
  std::vector<Thread*> others;
  for (Thread& thread : threads) {
    if (can_run(thread) && &thread != running_) others.push_back(&thread);
  }
  must_switch_ = false;
  if (!others.empty()) return others[draw(others.size())];
  return running_ != nullptr && can_run(*running_) ? running_ : nullptr;
}

void Machine::run(Time limit) {
  // New input meets the threads whose timers are due, in any order.
  if (feed_input() || has_news_) wake_watchers();
  has_news_ = false;
  while (now < limit && !is_held_) {
    running_ = choose_thread(limit);
    if (running_ == nullptr) {
      futile_calls_ = calls_since_idle_ = 0;
      break;
    }
    take_turn(*running_);
    if (running_->state == State::gone) running_ = nullptr;
    threads.remove_if([](const Thread& thread) { return thread.state == State::gone; });
  }
  threads.remove_if([](const Thread& thread) { return thread.state == State::gone; });
  processes.remove_if([](const Process& one) { return one.has_ended && one.parent == 0; });
  std::erase_if(streams, [](const Streams& own) { return own.job->processes == 0; });
  if (processes.empty()) group = 0;
}

// Runs the thread until it has done something that other threads may notice.
void Machine::take_turn(Thread& thread) {
  // As in the first turn of a fresh process, at its `execve`.
  if (std::exchange(thread.is_a_new_copy, false)) reseed_order();
  for (is_shared_ = false; !is_shared_ && can_run(thread);) {
    if (thread.state == State::ready) resume(thread);
    if (thread.state != State::in_call) return;
    is_held_ = before_call && !before_call(thread);
    if (is_held_) return;
    if (++calls_since_idle_ > free_calls) {
      now += time_of_a_call;
      note_shared();
    }
    handle_call(thread);
  }
}

void Machine::handle_call(Thread& thread) {
  const auto number = static_cast<std::size_t>(thread.call());
  const Handler handler = number < call_table().size() ? call_table()[number] : nullptr;
  if (handler == nullptr) refuse_call(thread);
  const std::uint64_t futile_before = futile_calls_;
  Reply reply = 0;
  try {
    reply = handler(*this, thread);
  } catch (const CallFails& failure) {
    reply = -failure.error;
  }
  if (thread.state == State::gone) return;
  if (is_shared_ && futile_calls_ == futile_before) futile_calls_ -= futile_calls_ / 4;

  if (reply.kind == Reply::Kind::waits && !thread.current.has_signal) {
    thread.state = State::waiting;
    if (thread.process->may_have_signal) interrupt_waiters(*thread.process);
    return;
  }
  const bool has_own_mask = thread.current.wait.signal_mask.has_value();
  if (reply.kind == Reply::Kind::waits && !has_own_mask) leave_for_signal(thread);
  if (reply.kind == Reply::Kind::result) thread.set_result(reply.result);
  thread.current = {};
  thread.state = State::ready;
  // The kernel must do its part before another thread can change what was checked. A call with a
  // signal mask of its own, and a signal to take, ends there at once.
  if (reply.kind != Reply::Kind::result) resume(thread);
}

}  // namespace hearsay::sandbox
