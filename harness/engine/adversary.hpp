#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "harness/engine/scenario.hpp"
#include "spec/liveness.hpp"

namespace hearsay {

// The start of a round, as the adversary sees it. A move that the model forbids is a logic_error.
class Turn {
 public:
  Turn(RoundEvents& events, Liveness& liveness, const Scenario& so_far, std::size_t data_bytes)
      : events_(events), liveness_(liveness), so_far_(so_far), data_bytes_(data_bytes) {}

  Round round() const { return events_.round; }
  const Header& header() const { return so_far_.header; }
  ProcessId n() const { return so_far_.header.n; }
  bool is_up(ProcessId process) const { return liveness_.is_up(process); }
  // The outboxes of the last round, by sender.
  std::span<const Message> in_flight() const { return events_.messages; }
  // The moves of earlier rounds.
  std::span<const Move> history() const { return so_far_.moves; }
  std::span<const Restart> restarts() const { return events_.restarts; }
  // With the moves made so far in this round.
  const RoundEvents& events() const { return events_; }

  bool can_crash(ProcessId process) const;
  bool can_restart(ProcessId process) const;
  bool can_pause(ProcessId process) const { return can_crash(process); }
  bool can_resume(ProcessId process) const;
  bool can_drop(ProcessId sender) const { return event_at(events_.drops, sender) == nullptr; }
  bool can_inject(ProcessId process) const;
  bool can_cue(ProcessId process) const;

  void crash(ProcessId process, Links reach);
  void restart(ProcessId process, Links hear);
  void pause(ProcessId process);
  void resume(ProcessId process);
  void drop(ProcessId sender, Links to);
  // Each of these may be made many times in a round. See LinkFault.
  void delay(ProcessId sender, Links to, std::uint32_t rounds);
  void duplicate(ProcessId sender, Links to, std::uint32_t rounds);
  void cut(std::vector<ProcessId> from, const std::vector<ProcessId>& to, std::uint32_t rounds);
  void jump_clock(ProcessId process, std::int64_t ms);
  void cue(ProcessId process, Value value);
  // Empty data is drawn from the seed.
  void inject(ProcessId process, Rumor rumor);
  // Any of the above. Its round is ignored.
  void make(const Move& move);

 private:
  void add(LinkFault fault);

  RoundEvents& events_;
  Liveness& liveness_;
  const Scenario& so_far_;
  std::size_t data_bytes_;
};

class Adversary {
 public:
  virtual ~Adversary() = default;

  // Called in each round in which it plans to move, and in each in which anything else happens.
  virtual void play(Turn& turn) = 0;

  // The next round, not yet played, in which it plans to move, or `never`.
  virtual Round next_move() const = 0;

  // The run goes on until this round. It may grow during the run.
  virtual Round last_round() const = 0;

  // Whether that holds also in a run of so many periods, which otherwise ends with the last.
  virtual bool sets_its_end() const { return false; }
};

}  // namespace hearsay
