#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

#include <sys/types.h>

namespace hearsay::sandbox {

// Kills a process that keeps the turn for too long, so that the wait for its next stop ends.
class Watchdog {
 public:
  using Seconds = std::chrono::duration<double>;
  enum class Finding : std::uint8_t { none, spins, hangs };

  // A process spins once it has used this much CPU time without a stop. It hangs once the kernel
  // has kept it waiting for several times as long. Load on the machine causes neither.
  explicit Watchdog(Seconds patience);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  void give_turn(pid_t process) {
    turns_.store(turns_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    running_.store(process, std::memory_order_relaxed);
  }
  void end_turn() { running_.store(0, std::memory_order_relaxed); }
  Finding finding() const { return finding_; }

  // From the one thread that watches all.
  void look(Seconds since_last_look);

 private:
  Seconds patience_;
  std::atomic<std::uint64_t> turns_ = 0;
  std::atomic<pid_t> running_ = 0;
  std::atomic<Finding> finding_ = Finding::none;
  std::uint64_t turns_seen_ = 0;
  Seconds cpu_at_first_{};
  Seconds cpu_seen_{};
  Seconds asleep_{};
};

}  // namespace hearsay::sandbox
