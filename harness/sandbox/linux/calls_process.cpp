// Processes and threads, their ids, and what a program may ask about its machine.
#include <algorithm>
#include <cerrno>
#include <cstring>

#include <sched.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <sys/wait.h>

#include "harness/sandbox/linux/calls.hpp"

namespace hearsay::sandbox {
namespace {

Reply clone_task(Machine& /*machine*/, Thread& thread) {
  constexpr Word namespaces = CLONE_NEWNS | CLONE_NEWUSER | CLONE_NEWPID | CLONE_NEWNET;
  const Word flags = thread.call() == SYS_clone ? thread.arg(0) : 0;
  if ((flags & (namespaces | CLONE_UNTRACED | CLONE_PARENT)) != 0) return -EPERM;
  return (flags & CLONE_PIDFD) != 0 ? Reply(-EINVAL) : to_kernel;
}

Reply exit_thread(Machine& machine, Thread& thread) {
  const Process& process = *thread.process;
  const auto is_at_work = [&](const Thread& other) {
    return other.process == &process && &other != &thread && !other.is_exiting;
  };
  machine.note_shared();
  if (std::ranges::none_of(machine.threads, is_at_work)) {
    thread.registers.orig_rax = SYS_exit_group;
    thread.store_registers();
    return to_kernel;
  }
  thread.is_exiting = true;
  if (thread.id != process.id) return to_kernel;
  // A process whose first thread is gone can no longer be watched, so that one only stops.
  thread.write_unless_null(thread.cleared_at_exit, 0);
  machine.wake_futex(process, thread.cleared_at_exit, INT32_MAX, true);
  return machine.wait(thread, {.signal_mask = ~Word{0}});
}

// `id` is that of one child, or 0 for any. Null if none of them has ended.
Process* ended_child(Machine& machine, int parent, int id) {
  bool has_any = false;
  for (Process& child : machine.processes) {
    if (child.parent != parent || (id > 0 && child.id != id)) continue;
    if (child.has_ended) return &child;
    has_any = true;
  }
  if (!has_any) throw CallFails(ECHILD);
  return nullptr;
}

Reply wait_for_child(Machine& machine, Thread& thread) {
  const bool is_waitid = thread.call() == SYS_waitid;
  const int id = !is_waitid ? thread.int_arg(0) : thread.arg(0) == P_PID ? thread.int_arg(1) : 0;
  const Word options = thread.arg(is_waitid ? 3 : 2);
  machine.note_shared();
  const Process* child = ended_child(machine, thread.process->id, id);
  if (child == nullptr && (options & WNOHANG) != 0) {
    if (is_waitid) thread.write_unless_null(thread.arg(2), siginfo_t{});
    return 0;
  }
  if (child == nullptr) {
    return machine.wait(thread, {.condition = [&machine, parent = thread.process->id, id] {
                          return std::ranges::any_of(machine.processes, [&](const Process& one) {
                            return one.parent == parent && one.has_ended &&
                                   (id <= 0 || one.id == id);
                          });
                        }});
  }
  const Word info = thread.arg(2);
  const Word usage = thread.arg(is_waitid ? 4 : 3);
  Machine::after_call(thread, [=, &machine, &thread, found = child->id](long result) -> long {
    if (result < 0 || (options & WNOWAIT) == 0) machine.process_with(found)->parent = 0;
    if (result < 0) return result;
    thread.write_unless_null(usage, rusage{});
    if (is_waitid && info != 0) thread.write(info + offsetof(siginfo_t, si_pid), found);
    return is_waitid ? 0 : found;
  });
  if (is_waitid) thread.set_arg(0, P_PID);
  thread.set_arg(is_waitid ? 1 : 0, child->real_id);
  thread.store_registers();
  return to_kernel;
}

Reply get_random(Machine& machine, Thread& thread) {
  const Word size = std::min<Word>(thread.arg(1), 1 << 20);
  // glibc's malloc draws this for a check of its own, and it never reaches the program.
  const bool is_for_malloc = size == 8 && thread.arg(2) == GRND_NONBLOCK &&
                             !std::exchange(thread.process->has_drawn, true);
  machine.is_particular |= !is_for_malloc;
  const Bytes bytes = is_for_malloc ? Bytes(size, 0x5a) : thread.process->entropy.bytes(size);
  thread.write_from(thread.arg(0), bytes.data(), size);
  return static_cast<long>(size);
}

Reply describe_system(Machine& machine, Thread& thread) {
  utsname names{};
  uname(&names);
  std::ranges::fill(names.nodename, '\0');
  machine.setup.name.copy(std::data(names.nodename), std::size(names.nodename) - 1);
  thread.write(thread.arg(0), names);
  return 0;
}

Reply describe_load(Machine& machine, Thread& thread) {
  struct sysinfo load{};
  load.uptime = machine.monotonic_clock() / std::chrono::seconds(1);
  load.totalram = load.freeram = Word{4} << 30U;
  load.procs = 1;
  load.mem_unit = 1;
  thread.write(thread.arg(0), load);
  return 0;
}

Reply own_process_id(Machine& machine, Thread& thread) {
  machine.is_particular = true;
  return thread.process->id;
}

}  // namespace

void add_process_calls(CallTable& table) {
  for (const int call : {SYS_clone, SYS_fork, SYS_vfork}) table[call] = clone_task;
  table[SYS_exit] = exit_thread;
  table[SYS_exit_group] = [](Machine&, Thread&) { return to_kernel; };
  table[SYS_wait4] = table[SYS_waitid] = wait_for_child;
  // Sessions and process groups are not kept: each process seems to lead its own.
  for (const int call : {SYS_getpid, SYS_setsid, SYS_getsid, SYS_getpgrp, SYS_getpgid}) {
    table[call] = own_process_id;
  }
  table[SYS_getppid] = [](Machine&, Thread& thread) -> Reply {
    return std::max(thread.process->parent, 1);
  };
  table[SYS_gettid] = [](Machine&, Thread& thread) -> Reply { return thread.id; };
  table[SYS_set_tid_address] = [](Machine&, Thread& thread) -> Reply {
    thread.cleared_at_exit = thread.arg(0);
    return thread.id;
  };
  table[SYS_getrandom] = get_random;
  table[SYS_uname] = describe_system;
  table[SYS_sysinfo] = describe_load;
  // The machine has one core.
  table[SYS_sched_getaffinity] = [](Machine&, Thread& thread) -> Reply {
    thread.write(thread.arg(2), Word{1});
    return sizeof(Word);
  };
  table[SYS_getcpu] = [](Machine&, Thread& thread) -> Reply {
    for (const int place : {0, 1}) thread.write_unless_null(thread.arg(place), 0);
    return 0;
  };
  table[SYS_sched_getparam] = [](Machine&, Thread& thread) -> Reply {
    thread.write(thread.arg(1), 0);
    return 0;
  };
  table[SYS_prctl] = [](Machine&, Thread&) -> Reply { return -EINVAL; };
}

}  // namespace hearsay::sandbox
