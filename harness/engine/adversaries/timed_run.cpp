#include "harness/engine/adversaries/timed_run.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "harness/engine/adversaries/fault_stretch.hpp"
#include "spec/broadcast/workload.hpp"

namespace hearsay {
namespace {

class Writer final : public Adversary {
 public:
  Writer(TimedRun run, const Header& header, std::shared_ptr<Choices> choices)
      : run_(std::move(run)),
        settle_(*header.settle),
        everyone_(header.n),
        choices_(std::move(choices)) {
    std::iota(everyone_.begin(), everyone_.end(), 0);
    Round round = 0;
    for (std::uint64_t write = 0; write < run_.writes; ++write) {
      // Some come together, for nodes that gather values in batches.
      if (write == 0 || !choices_->one_in(4))
        round = static_cast<Round>(choices_->below(run_.writing));
      planned_.emplace(run_.first_write + round, choices_->one_of(everyone_));
    }
    if (run_.burst > 0)
      burst_at_ = run_.first_write + static_cast<Round>(choices_->below(run_.writing));
  }

  void play(Turn& turn) override {
    if (turn.round() == burst_at_) begin_burst(turn);
    aim_at_faults(turn);
    while (!planned_.empty() && planned_.begin()->first <= turn.round()) {
      const ProcessId process = planned_.extract(planned_.begin()).mapped();
      if (!turn.is_up(process)) continue;
      if (!turn.can_inject(process) || !turn.can_cue(process)) {
        planned_.emplace(turn.round() + 1, process);  // a process takes one in a round
      } else if (run_.draw_input) {
        turn.cue(process, run_.draw_input(*choices_));
      } else {
        turn.inject(process, {broadcast::data_of(written_++), settle_, everyone_});
      }
    }
  }

  Round next_move() const override {
    return std::min(burst_at_, planned_.empty() ? never : planned_.begin()->first);
  }
  Round last_round() const override { return 0; }

 private:
  void begin_burst(Turn& turn) {
    burst_at_ = never;
    std::vector<ProcessId> others = everyone_;
    const ProcessId apart = choices_->one_of(others);
    if (others.size() > 1) std::erase(others, apart);
    const ProcessId source = choices_->one_of(others);
    const auto rounds = static_cast<std::uint32_t>(run_.burst);
    for (std::uint32_t later = 0; later < rounds; ++later)
      planned_.emplace(turn.round() + later, source);
    if (source == apart || std::ranges::count(run_.kinds, FaultKind::partition) == 0) return;
    turn.cut(others, {apart}, rounds + rounds / 8);
    turn.cut({apart}, others, rounds + rounds / 8);
  }

  void aim_at_faults(const Turn& turn) {
    const auto aim = [&](ProcessId process) {
      if (run_.aimed_writes == 0) return;
      --run_.aimed_writes;
      planned_.emplace(std::max(turn.round() + 1, run_.first_write), process);
    };
    const RoundEvents& events = turn.events();
    // One that comes back has lost its counters, and its peers have not.
    for (const Restart& restart : events.restarts) aim(restart.node);
    for (const LinkFault& fault : events.link_faults) {
      if (fault.kind == LinkFault::Kind::cut) aim(choices_->one_of(fault.from));
      if (fault.kind == LinkFault::Kind::clock) aim(fault.node);
      // Two in a row give a late message a newer one to overtake it.
      if (fault.kind != LinkFault::Kind::cut && choices_->one_in(4)) aim(fault.node);
    }
    if (!events.pauses.empty() || !events.crashes.empty()) aim(choices_->one_of(everyone_));
  }

  TimedRun run_;
  Round settle_;
  std::vector<ProcessId> everyone_;
  std::shared_ptr<Choices> choices_;
  std::multimap<Round, ProcessId> planned_;
  Round burst_at_ = never;
  std::uint32_t written_ = 0;
};

// Nodes are asked their last questions shortly before the end, so the end that it names must never
// be near until it is certain.
class SettlingRun final : public Adversary {
 public:
  SettlingRun(std::unique_ptr<Adversary> stretch, Round earliest_end)
      : stretch_(std::move(stretch)), earliest_end_(earliest_end) {}

  void play(Turn& turn) override { stretch_->play(turn); }
  Round next_move() const override { return stretch_->next_move(); }
  Round last_round() const override { return std::max(stretch_->last_round(), earliest_end_); }
  bool sets_its_end() const override { return true; }

 private:
  std::unique_ptr<Adversary> stretch_;
  Round earliest_end_;
};

}  // namespace

std::unique_ptr<Adversary> make_timed_run(TimedRun run, const Header& header,
                                          const std::shared_ptr<Choices>& choices) {
  const Round rounds =
      std::max(run.faulty, run.first_write + run.writing + static_cast<Round>(run.burst)) + 2;
  run.faults.has_sources = run.writes > 0 && !run.draw_input;
  const FaultOptions options{.kinds = run.kinds, .timed = run.faults};
  auto writer = std::make_unique<Writer>(std::move(run), header, choices);
  return std::make_unique<SettlingRun>(
      make_fault_stretch(options, header, rounds, nullptr, std::move(writer), choices),
      rounds + *header.settle);
}

}  // namespace hearsay
