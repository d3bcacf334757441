// Signals. The kernel keeps and delivers them, which repeats, since their threads are stopped.
#include <algorithm>
#include <cerrno>
#include <fstream>

#include <fmt/core.h>
#include <sys/syscall.h>

#include "harness/sandbox/linux/calls.hpp"

namespace hearsay::sandbox {
namespace {

constexpr Word bit_of(int signal) { return Word{1} << static_cast<unsigned>(signal - 1); }

Reply signal_others(Machine& machine, Thread& thread) {
  const int place = thread.call() == SYS_tgkill ? 1 : 0;
  const int id = thread.int_arg(place);
  const int signal = thread.int_arg(place + 1);
  if (signal < 0 || signal >= NSIG) return -EINVAL;
  if (signal == SIGSTOP || signal == SIGTSTP) refuse_call(thread, "to stop a process");
  const Thread* target = thread.call() == SYS_kill ? nullptr : machine.thread_with(id);
  Process* process = target != nullptr ? target->process : nullptr;
  if (thread.call() == SYS_kill)
    process = id == 0 ? thread.process : machine.process_with(std::abs(id));
  if (process == nullptr || (process->has_ended && process->parent == 0)) return -ESRCH;
  machine.note_shared();
  process->senders[signal] = thread.process->id;
  if (signal != 0) machine.send_signal(*process, target, {.si_signo = signal, .si_code = SI_USER});
  return 0;
}

Reply wait_for_named_signal(Machine& machine, Thread& thread) {
  const auto is_pending = [&thread, wanted = thread.read<Word>(thread.arg(0))] {
    return (signal_state_of(thread).pending & wanted) != 0;
  };
  if (is_pending()) {
    Machine::after_call(thread, [&machine, &thread, info_at = thread.arg(1)](long result) {
      if (result < 0 || info_at == 0) return result;
      auto info = thread.read<siginfo_t>(info_at);
      if (disguise_sender(machine, *thread.process, info)) thread.write(info_at, info);
      return result;
    });
    return to_kernel;
  }
  const Time timeout = read_timespec(thread, thread.arg(2));
  if (timeout == Time() || machine.has_timed_out(thread)) return -EAGAIN;
  return machine.wait(thread, {.condition = is_pending, .restarts = false}, timeout);
}

}  // namespace

SignalState signal_state_of(const Thread& thread) {
  SignalState state;
  Word ignored = 0;
  Word caught = 0;
  std::ifstream status(fmt::format("/proc/{}/status", thread.tid));
  for (std::string line; std::getline(status, line);) {
    const auto mask = [&] { return std::stoull(line.substr(line.find('\t')), nullptr, 16); };
    if (line.starts_with("SigPnd:") || line.starts_with("ShdPnd:")) state.pending |= mask();
    if (line.starts_with("SigBlk:")) state.blocked = mask();
    if (line.starts_with("SigIgn:")) ignored = mask();
    if (line.starts_with("SigCgt:")) caught = mask();
  }
  constexpr Word harmless = bit_of(SIGCHLD) | bit_of(SIGURG) | bit_of(SIGWINCH) | bit_of(SIGCONT);
  state.effective = caught | ~(ignored | harmless);
  return state;
}

bool disguise_sender(const Machine& machine, const Process& receiver, siginfo_t& info) {
  const bool is_about_child = info.si_signo == SIGCHLD && info.si_code > 0;
  if (!is_about_child && info.si_code != SI_USER && info.si_code != SI_TKILL) return false;
  if (is_about_child) info.si_utime = info.si_stime = 0;
  const auto real = std::ranges::find(machine.processes, info.si_pid, &Process::real_id);
  // The signals that programs send each other come from hearsay.
  const auto noted = receiver.senders.find(info.si_signo);
  info.si_pid = real != machine.processes.end()   ? real->id
                : noted != receiver.senders.end() ? noted->second
                                                  : 0;
  return true;
}

void add_signal_calls(CallTable& table) {
  for (const int call : {SYS_kill, SYS_tkill, SYS_tgkill}) table[call] = signal_others;
  table[SYS_pause] = [](Machine& machine, Thread& thread) {
    return machine.wait(thread, {.restarts = false});
  };
  table[SYS_rt_sigsuspend] = [](Machine& machine, Thread& thread) {
    return machine.wait(thread, {.signal_mask = thread.read<Word>(thread.arg(0))});
  };
  table[SYS_rt_sigtimedwait] = wait_for_named_signal;
}

}  // namespace hearsay::sandbox
