// Clocks, sleeps, futexes and timers.
#include <algorithm>
#include <cerrno>

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/times.h>

#include "harness/sandbox/linux/calls.hpp"

namespace hearsay::sandbox {
namespace {

using std::chrono::seconds;

bool is_wall_clock(int clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
}

Time clock_value(const Machine& machine, bool is_wall) {
  return is_wall ? machine.wall_clock() : machine.monotonic_clock();
}

Time time_from(std::int64_t whole_seconds, Time fraction) {
  constexpr std::int64_t beyond_any_run = 8'000'000'000;
  if (whole_seconds < 0 || fraction < Time() || fraction >= seconds(1)) throw CallFails(EINVAL);
  return whole_seconds > beyond_any_run ? no_time : seconds(whole_seconds) + fraction;
}

// The vDSO makes these calls only after many reads in a row.
Reply get_time(Machine& machine, Thread& thread) {
  machine.note_futile();
  if (thread.call() == SYS_clock_gettime) {
    thread.write(thread.arg(1),
                 as_timespec(clock_value(machine, is_wall_clock(thread.int_arg(0)))));
    return 0;
  }
  const timeval now = as_timeval(machine.wall_clock());
  if (thread.call() == SYS_time) {
    thread.write_unless_null(thread.arg(0), now.tv_sec);
    return now.tv_sec;
  }
  thread.write_unless_null(thread.arg(0), now);
  thread.write_unless_null(thread.arg(1), Word{0});
  return 0;
}

// Returns what is left of a wait until `time` on one of the clocks.
Time wait_until(const Machine& machine, Thread& thread, Time time, bool is_wall) {
  if (time == no_time) return no_time;
  const Time left = std::max(time - clock_value(machine, is_wall), Time());
  thread.current.is_deadline_on_wall_clock = is_wall && left < std::chrono::years(100);
  return left;
}

Reply sleep(Machine& machine, Thread& thread) {
  const int first = thread.call() == SYS_nanosleep ? 0 : 2;
  const bool is_absolute = first > 0 && (thread.arg(1) & TIMER_ABSTIME) != 0;
  if (machine.has_timed_out(thread)) return 0;
  if (thread.current.has_signal) {
    if (!is_absolute) {
      thread.write_unless_null(thread.arg(first + 1),
                               as_timespec(thread.current.deadline - machine.now));
    }
    return -EINTR;
  }
  Time time = read_timespec(thread, thread.arg(first));
  if (is_absolute) time = wait_until(machine, thread, time, is_wall_clock(thread.int_arg(0)));
  if (time > Time()) return machine.wait(thread, {}, time);
  machine.note_futile();
  return 0;
}

Reply wait_on_futex(Machine& machine, Thread& thread, bool is_absolute) {
  if (thread.current.was_woken) return 0;
  if (machine.has_timed_out(thread)) return -ETIMEDOUT;
  if (thread.current.has_signal) return -EINTR;
  if (thread.read<int>(thread.arg(0)) != thread.int_arg(2)) return -EAGAIN;
  Time time = read_timespec(thread, thread.arg(3));
  if (is_absolute) {
    time = wait_until(machine, thread, time, (thread.arg(1) & FUTEX_CLOCK_REALTIME) != 0);
  }
  if (time > Time()) return machine.wait(thread, {.futex = thread.arg(0)}, time);
  machine.note_futile();
  return -ETIMEDOUT;
}

Reply futex(Machine& machine, Thread& thread) {
  const int operation = thread.int_arg(1) & FUTEX_CMD_MASK;
  if (operation == FUTEX_WAIT || operation == FUTEX_WAIT_BITSET) {
    return wait_on_futex(machine, thread, operation == FUTEX_WAIT_BITSET);
  }
  // A waiter must bear being woken without cause, so one that should only be moved is woken.
  const bool wakes_all = operation == FUTEX_REQUEUE || operation == FUTEX_CMP_REQUEUE ||
                         operation == FUTEX_WAKE_BITSET;
  if (operation != FUTEX_WAKE && !wakes_all) refuse_call(thread, "for a lock with priorities");
  const int woken =
      machine.wake_futex(*thread.process, thread.arg(0), wakes_all ? INT32_MAX : thread.int_arg(2),
                         (thread.arg(1) & FUTEX_PRIVATE_FLAG) != 0);
  if (woken > 0) machine.note_shared();
  return woken;
}

// Returns the period and the time left, as they were.
std::pair<Time, Time> set_timer(Machine& machine, Timer& timer, Time period, Time value,
                                bool is_absolute) {
  const std::pair before(timer.period, timer.due == no_time ? Time() : timer.due - machine.now);
  machine.note_shared();
  timer.period =
      std::chrono::ceil<std::chrono::microseconds>(std::min<Time>(period, std::chrono::years(100)));
  timer.is_absolute = is_absolute;
  const Time left = is_absolute ? value - clock_value(machine, timer.is_on_wall_clock) : value;
  timer.due =
      value == Time() || left > std::chrono::years(100)
          ? no_time
          : machine.now + std::chrono::ceil<std::chrono::microseconds>(std::max(left, Time(1)));
  return before;
}

Reply interval_timer(Machine& machine, Thread& thread) {
  const bool is_alarm = thread.call() == SYS_alarm;
  Timer unused;  // one on CPU time, which never passes
  Timer& timer = is_alarm || thread.int_arg(0) == ITIMER_REAL
                     ? machine.timers[{thread.process->id, Timer::Kind::interval, 0}]
                     : unused;
  if (is_alarm) {
    const Time value = seconds(thread.arg(0) & UINT32_MAX);
    return std::chrono::ceil<seconds>(set_timer(machine, timer, {}, value, false).second).count();
  }
  const bool sets = thread.call() == SYS_setitimer && thread.arg(1) != 0;
  if (!sets) unused = timer;
  const auto [period, left] =
      sets ? set_timer(machine, timer, read_timeval(thread, thread.arg(1)),
                       read_timeval(thread, thread.arg(1) + sizeof(timeval)), false)
           : set_timer(machine, unused, {}, {}, false);
  thread.write_unless_null(thread.arg(thread.call() == SYS_setitimer ? 2 : 1),
                           itimerval{as_timeval(period), as_timeval(left)});
  return 0;
}

Reply create_posix_timer(Machine& machine, Thread& thread) {
  struct Event {
    Word value = 0;
    int signal = SIGALRM;
    int how = SIGEV_SIGNAL;
    int thread = 0;
  };
  const Event event = thread.arg(1) != 0 ? thread.read<Event>(thread.arg(1)) : Event();
  int number = 0;
  while (machine.timers.contains({thread.process->id, Timer::Kind::posix, number})) ++number;
  thread.write(thread.arg(2), number);
  machine.note_shared();
  machine.timers[{thread.process->id, Timer::Kind::posix, number}] = {
      .is_on_wall_clock = is_wall_clock(thread.int_arg(0)),
      .signal = event.how == SIGEV_NONE ? 0 : event.signal,
      .value = event.value,
      .thread = event.how == SIGEV_THREAD_ID ? event.thread : 0};
  return 0;
}

// It becomes an eventfd, which reads alike, and which hearsay writes to when it is due.
Reply create_timer_file(Machine& machine, Thread& thread) {
  const bool is_wall = is_wall_clock(thread.int_arg(0));
  machine.note_shared();
  Machine::after_call(thread, [&machine, &thread, is_wall](long file) {
    if (file >= 0) {
      machine.timers[{thread.process->id, Timer::Kind::file, file}] = {.is_on_wall_clock = is_wall};
    }
    return file;
  });
  thread.registers.orig_rax = SYS_eventfd2;
  thread.set_arg(0, 0);
  thread.store_registers();
  return to_kernel;
}

Reply use_timer(Machine& machine, Thread& thread) {
  const long call = thread.call();
  const bool is_file = call == SYS_timerfd_settime || call == SYS_timerfd_gettime;
  const auto found = machine.timers.find(
      {thread.process->id, is_file ? Timer::Kind::file : Timer::Kind::posix, thread.int_arg(0)});
  if (found == machine.timers.end() && is_file) refuse_call(thread, "on a copied descriptor");
  if (found == machine.timers.end()) return -EINVAL;
  if (call == SYS_timer_delete) machine.timers.erase(found);
  if (call == SYS_timer_delete || call == SYS_timer_getoverrun) return 0;

  const bool sets = call == SYS_timer_settime || call == SYS_timerfd_settime;
  Timer copy = found->second;
  const auto [period, left] =
      sets ? set_timer(machine, found->second, read_timespec(thread, thread.arg(2)),
                       read_timespec(thread, thread.arg(2) + sizeof(timespec)),
                       (thread.arg(1) & TIMER_ABSTIME) != 0)
           : set_timer(machine, copy, {}, {}, false);
  thread.write_unless_null(thread.arg(sets ? 3 : 1),
                           itimerspec{as_timespec(period), as_timespec(left)});
  if (!sets || !is_file) return 0;
  const Descriptor file = Machine::copy_of(*thread.process, thread.int_arg(0));
  Word expirations = 0;
  return file.ready_for(POLLIN) != 0 && read(file.get(), &expirations, sizeof expirations) < 0
             ? -errno
             : 0;
}

}  // namespace

Time read_timespec(const Thread& thread, Word address) {
  if (address == 0) return no_time;
  const auto time = thread.read<timespec>(address);
  return time_from(time.tv_sec, Time(time.tv_nsec));
}

Time read_timeval(const Thread& thread, Word address) {
  if (address == 0) return no_time;
  const auto time = thread.read<timeval>(address);
  constexpr long micro = 1'000'000;
  return time_from(time.tv_sec + time.tv_usec / micro,
                   std::chrono::microseconds(time.tv_usec % micro));
}

timespec as_timespec(Time time) { return {time / seconds(1), (time % seconds(1)).count()}; }
timeval as_timeval(Time time) { return {time / seconds(1), (time % seconds(1)).count() / 1000}; }

void fire_timer(Machine& machine, const TimerKey& key, Timer& timer) {
  const auto [id, kind, number] = key;
  const Word expirations = timer.period > Time() ? 1 + (machine.now - timer.due) / timer.period : 1;
  timer.due =
      timer.period > Time() ? timer.due + timer.period * static_cast<long>(expirations) : no_time;
  Process& process = *machine.process_with(id);
  if (kind == Timer::Kind::file) {
    try {
      const Descriptor file = Machine::copy_of(process, number);
      if (write(file.get(), &expirations, sizeof expirations) < 0) timer.due = no_time;
    } catch (const CallFails&) {
      timer.due = no_time;
    }
  } else if (timer.signal != 0) {
    siginfo_t info{.si_signo = timer.signal, .si_code = SI_TIMER};
    info.si_value = std::bit_cast<sigval>(timer.value);
    machine.send_signal(process, machine.thread_with(timer.thread), info);
  }
}

void add_time_calls(CallTable& table) {
  for (const int call : {SYS_clock_gettime, SYS_gettimeofday, SYS_time}) table[call] = get_time;
  table[SYS_clock_getres] = [](Machine&, Thread& thread) -> Reply {
    thread.write_unless_null(thread.arg(1), timespec{0, 1});
    return 0;
  };
  table[SYS_getrusage] = [](Machine&, Thread& thread) -> Reply {
    thread.write(thread.arg(1), rusage{});
    return 0;
  };
  table[SYS_times] = [](Machine& machine, Thread& thread) -> Reply {
    thread.write_unless_null(thread.arg(0), tms{});
    return machine.monotonic_clock() / std::chrono::milliseconds(10);
  };
  table[SYS_sched_yield] = [](Machine& machine, Thread&) -> Reply {
    machine.note_futile();
    return 0;
  };
  table[SYS_nanosleep] = table[SYS_clock_nanosleep] = sleep;
  table[SYS_futex] = futex;
  for (const int call : {SYS_alarm, SYS_setitimer, SYS_getitimer}) table[call] = interval_timer;
  table[SYS_timer_create] = create_posix_timer;
  table[SYS_timerfd_create] = create_timer_file;
  for (const int call : {SYS_timer_settime, SYS_timer_gettime, SYS_timer_getoverrun,
                         SYS_timer_delete, SYS_timerfd_settime, SYS_timerfd_gettime}) {
    table[call] = use_timer;
  }
}

}  // namespace hearsay::sandbox
