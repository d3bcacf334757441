// Lets a thread run, and deals with every way in which it can stop.
#include <algorithm>
#include <bit>
#include <cerrno>

#include <asm/prctl.h>
#include <elf.h>
#include <fmt/core.h>
#include <sched.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "harness/sandbox/linux/calls.hpp"
#include "harness/sandbox/linux/launch.hpp"
#include "harness/sandbox/linux/vdso.hpp"
#include "harness/sandbox/own_traps.hpp"

namespace hearsay::sandbox {
namespace {

constexpr std::uint64_t work_of_a_stop = 30;

// What the kernel puts on the stack of a new program: the number of arguments, the arguments, the
// environment and the auxiliary vector.
struct InitialStack {
  explicit InitialStack(const Thread& thread) {
    int ends = 0;
    for (Word at = thread.registers.rsp; !is_whole(ends);) {
      const Word count = (0x1000 - at % 0x1000) / sizeof(Word);
      for (const Word word : thread.read_array<Word>(at, count)) {
        if (is_whole(ends)) break;
        words.push_back(word);
        if (word != 0 || words.size() == 1 || ends == 2) continue;
        if (++ends == 2) auxiliary = words.size();
      }
      at += count * sizeof(Word);
    }
  }

  Word value_of(Word type) const {
    for (std::size_t i = auxiliary; i < words.size(); i += 2) {
      if (words[i] == type) return words[i + 1];
    }
    return 0;
  }

  bool is_whole(int ends) const {
    const std::size_t size = words.size();
    return ends == 2 && size > auxiliary && (size - auxiliary) % 2 == 0 &&
           words[size - 2] == AT_NULL;
  }

  std::vector<Word> words;
  std::size_t auxiliary = 0;
};

}  // namespace

void Machine::resume(Thread& thread) {
  Process& process = *thread.process;
  for (int signal = 0;;) {
    const std::pair clocks(monotonic_clock(), wall_clock());
    if (process.syscall_instruction != 0 && std::exchange(process.clocks_told, clocks) != clocks) {
      thread.write(clock_page, ClockPage{clocks.first.count(), clocks.second.count()});
    }
    work += work_of_a_stop;
    begin_own_traps();
    watchdog_.give_turn(process.real_id);
    const long call = thread.call();
    thread.request(thread.after_call ? PTRACE_SYSCALL : PTRACE_CONT, std::exchange(signal, 0));
    std::optional<int> stop;
    while (!stop && !process.has_ended &&
           (!thread.is_exiting || thread.state != Thread::State::gone)) {
      const auto [real_id, status] = await_event();
      // After `execve`, any thread has the id of its process.
      const bool is_ours = real_id == thread.tid || status >> 16 == PTRACE_EVENT_EXEC;
      if (WIFSTOPPED(status) && is_ours) stop = status;
    }
    watchdog_.end_turn();
    if (watchdog_.finding() == Watchdog::Finding::spins) {
      throw Unrepeatable(fmt::format(
          "spins: a thread has run for {:g} s of CPU time without a system call or a look at the "
          "clock, and no other thread can run meanwhile (--timeout allows more)",
          setup.patience.count()));
    }
    if (watchdog_.finding() == Watchdog::Finding::hangs) {
      throw Unrepeatable(fmt::format(
          "waits for something outside of the run, in the system call {}", name_of_call(call)));
    }
    if (!stop || !handle_stop(thread, *stop, signal)) return;
  }
}

std::pair<pid_t, int> Machine::await_event() {
  int status = 0;
  pid_t real_id = -1;
  while ((real_id = waitpid(-group, &status, __WALL | __WNOTHREAD)) < 0) {
    if (errno != EINTR) throw Unrepeatable("is gone without a trace");
  }
  if (!WIFSTOPPED(status)) {
    handle_death(real_id, status);
  } else if (WSTOPSIG(status) == SIGSTOP &&
             std::ranges::count(threads, real_id, &Thread::tid) == 0) {
    newborn_.insert(real_id);
  }
  return {real_id, status};
}

// Returns whether the thread goes on at once, with `signal` if that is set.
bool Machine::handle_stop(Thread& thread, int status, int& signal) {
  const int event = status >> 16;
  if (event == PTRACE_EVENT_EXEC) {
    handle_exec(thread);
    return true;
  }
  thread.load_registers();
  if (event == PTRACE_EVENT_SECCOMP) {
    thread.state = Thread::State::in_call;
    return false;
  }
  if (event != 0) {
    handle_birth(thread, event == PTRACE_EVENT_VFORK);
    return false;
  }
  if (WSTOPSIG(status) == (SIGTRAP | 0x80)) {
    const long result =
        std::exchange(thread.after_call, nullptr)(static_cast<long>(thread.registers.rax));
    thread.registers = thread.registers_before;
    thread.registers.rax = result;
    thread.store_registers();
    return true;
  }
  siginfo_t info{};
  thread.request(PTRACE_GETSIGINFO, std::bit_cast<Word>(&info));
  if (info.si_signo == SIGSEGV && info.si_code == SI_KERNEL && emulate_instruction(*this, thread)) {
    return !is_shared_;
  }
  if (disguise_sender(*this, *thread.process, info)) {
    thread.request(PTRACE_SETSIGINFO, std::bit_cast<Word>(&info));
  }
  signal = info.si_signo == SIGSTOP ? 0 : info.si_signo;
  return true;
}

void Machine::handle_birth(Thread& parent, bool is_vfork) {
  Word message = 0;
  parent.request(PTRACE_GETEVENTMSG, std::bit_cast<Word>(&message));
  const auto real_id = static_cast<pid_t>(message);
  while (newborn_.erase(real_id) == 0) await_event();

  const Word flags = parent.call() == SYS_clone ? parent.arg(0) : 0;
  const int id = next_id++;
  Process* process = parent.process;
  if ((flags & CLONE_THREAD) == 0) {
    process = &add_process(real_id, id, parent.process->job);
    process->parent = parent.process->id;
    process->syscall_instruction = parent.process->syscall_instruction;
    process->clocks_told = parent.process->clocks_told;
  }
  Thread& child = add_thread(real_id, id, *process);
  if ((flags & CLONE_PARENT_SETTID) != 0) parent.write(parent.arg(2), id);
  if ((flags & CLONE_CHILD_SETTID) != 0) child.write(parent.arg(3), id);
  if ((flags & CLONE_CHILD_CLEARTID) != 0) child.cleared_at_exit = parent.arg(3);
  after_call(parent, [id](long) { return id; });
  note_shared();
  if (!is_vfork) return;
  // The kernel would hold the parent until then, and hearsay with it.
  parent.state = Thread::State::waiting;
  parent.current.wait.signal_mask = ~Word{0};
  parent.current.wait.condition = [this, id] {
    const Process* born = process_with(id);
    return born == nullptr || born->has_ended || born->execs > 0;
  };
}

void Machine::handle_exec(Thread& thread) {
  Process& process = *thread.process;
  for (Thread& other : threads) {
    if (other.process == &process && &other != &thread) other.state = Thread::State::gone;
  }
  thread.tid = process.real_id;
  thread.id = process.id;
  thread.after_call = nullptr;
  thread.cleared_at_exit = 0;
  std::erase_if(timers, [&](const auto& entry) {
    return std::get<0>(entry.first) == process.id &&
           std::get<1>(entry.first) != Timer::Kind::interval;
  });
  process.entropy = new_random("entropy", process.id, ++process.execs);
  process.clocks_told = {no_time, no_time};
  process.counter_reads = 0;
  process.has_drawn = false;
  thread.request(PTRACE_SYSCALL);
  while (await_event().first != thread.tid) {
  }
  thread.load_registers();

  const InitialStack stack(thread);
  if (stack.value_of(AT_SYSINFO_EHDR) < Word{1} << 32U)
    throw Unrepeatable("is not an x86-64 program");
  process.syscall_instruction = replace_vdso(thread, stack.value_of(AT_SYSINFO_EHDR));
  thread.inject(process.syscall_instruction, SYS_arch_prctl, {ARCH_SET_CPUID, 0});
  const Bytes random = new_random("auxiliary vector", process.id, process.execs).bytes(16);
  thread.write_from(stack.value_of(AT_RANDOM), random.data(), random.size());
  if (before_call && process.is_the_shell) {
    launched.clear();
    for (const Word text : std::span(stack.words).subspan(1, stack.auxiliary - 1)) {
      launched += text != 0 ? thread.read_text(text) + '\n' : "";
    }
  }
  // Otherwise every address on the stack would depend on the size of the environment.
  constexpr Word fixed_stack = 0x7fff'fffe'0000;
  if (thread.registers.rsp > fixed_stack) {
    thread.write_from(fixed_stack, stack.words.data(), stack.words.size() * sizeof(Word));
    thread.registers.rsp = fixed_stack;
  }
  thread.set_result(0);
  if (!process.is_the_shell) return;
  is_particular = is_shared_ = must_switch_ = false;
  futile_calls_ = calls_since_idle_ = 0;
  reseed_order();
}

void Machine::handle_death(pid_t real_id, int status) {
  for (Thread& thread : threads) {
    if (thread.tid != real_id || thread.state == Thread::State::gone) continue;
    thread.state = Thread::State::gone;
    thread.current = {};
    if (thread.is_exiting) wake_futex(*thread.process, thread.cleared_at_exit, INT32_MAX, true);
  }
  const auto process = std::ranges::find_if(
      processes, [&](const Process& one) { return one.real_id == real_id && !one.has_ended; });
  if (process == processes.end()) return;
  process->has_ended = true;
  process->handle = {};
  --process->job->processes;
  if (process->is_the_shell) {
    process->job->exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  for (auto& [key, timer] : timers) {
    if (std::get<0>(key) == process->id) timer.due = no_time;
  }
  for (Process& child : processes) {
    if (child.parent == process->id) child.parent = 0;
  }
  has_news_ = true;
  if (Process* parent = process_with(process->parent)) interrupt_waiters(*parent);
}

void Machine::kill(Process& process) {
  if (process.has_ended) return;
  ::kill(process.real_id, SIGKILL);
  while (!process.has_ended) await_event();
  if (running_ != nullptr && running_->process == &process && !is_shared_) running_ = nullptr;
}

void Machine::send_signal(Process& process, const Thread* thread, siginfo_t info) {
  if (process.has_ended) return;
  if (info.si_signo == SIGKILL) return kill(process);
  // Only the kernel may say that a signal comes from kill() or tgkill().
  if (info.si_code == SI_TIMER && thread != nullptr) {
    syscall(SYS_rt_tgsigqueueinfo, process.real_id, thread->tid, info.si_signo, &info);
  } else if (info.si_code == SI_TIMER) {
    syscall(SYS_rt_sigqueueinfo, process.real_id, info.si_signo, &info);
  } else if (thread != nullptr) {
    tgkill(process.real_id, thread->tid, info.si_signo);
  } else {
    ::kill(process.real_id, info.si_signo);
  }
  has_news_ = true;
  interrupt_waiters(process);
}

void Machine::interrupt_waiters(Process& process) {
  Word taken = 0;
  process.may_have_signal = false;
  for (Thread& thread : threads) {
    if (thread.process != &process || thread.state == Thread::State::gone) continue;
    const SignalState signals = signal_state_of(thread);
    process.may_have_signal |= signals.pending != 0;
    if (thread.state != Thread::State::waiting) continue;
    const Word due = signals.pending & signals.effective & ~taken &
                     ~thread.current.wait.signal_mask.value_or(signals.blocked);
    if (due == 0) continue;
    taken |= due;
    thread.current.has_signal = true;
    thread.state = Thread::State::in_call;
  }
}

}  // namespace hearsay::sandbox
