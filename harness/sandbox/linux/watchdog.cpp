#include "harness/sandbox/linux/watchdog.hpp"

#include <csignal>
#include <ctime>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

namespace hearsay::sandbox {
namespace {

struct Watched {
  std::mutex mutex;
  std::set<Watchdog*> all;
};

// Never destroyed, since its thread runs until the process ends.
Watched& watched() {
  static Watched* const shared = [] {
    auto* made = new Watched;
    std::thread([made] {
      sigset_t signals;
      sigfillset(&signals);
      pthread_sigmask(SIG_SETMASK, &signals, nullptr);
      constexpr std::chrono::milliseconds interval(100);
      while (true) {
        std::this_thread::sleep_for(interval);
        const std::scoped_lock lock(made->mutex);
        for (Watchdog* watchdog : made->all) watchdog->look(interval);
      }
    }).detach();
    return made;
  }();
  return *shared;
}

Watchdog::Seconds cpu_time_of(pid_t process) {
  clockid_t clock{};
  timespec time{};
  if (clock_getcpuclockid(process, &clock) == 0) clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

Watchdog::Watchdog(Seconds patience) : patience_(patience) {
  const std::scoped_lock lock(watched().mutex);
  watched().all.insert(this);
}

Watchdog::~Watchdog() {
  const std::scoped_lock lock(watched().mutex);
  watched().all.erase(this);
}

void Watchdog::look(Seconds since_last_look) {
  const pid_t process = running_;
  if (process == 0) return;
  const Seconds cpu = cpu_time_of(process);
  const bool has_run = std::exchange(cpu_seen_, cpu) != cpu;
  if (const std::uint64_t turns = turns_; std::exchange(turns_seen_, turns) != turns) {
    cpu_at_first_ = cpu;
    asleep_ = {};
    return;
  }
  asleep_ = has_run ? Seconds() : asleep_ + since_last_look;
  if (cpu - cpu_at_first_ <= patience_ && asleep_ <= 3 * patience_) return;
  finding_ = asleep_ > patience_ ? Finding::hangs : Finding::spins;
  kill(process, SIGKILL);
}

}  // namespace hearsay::sandbox
