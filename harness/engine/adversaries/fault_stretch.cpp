#include "harness/engine/adversaries/fault_stretch.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "harness/engine/adversaries/inputs.hpp"
#include "harness/engine/judge/property.hpp"
#include "spec/calm.hpp"

namespace hearsay {
namespace {

// Played past the last deadline, to see what comes late or twice.
constexpr Round rounds_past_due = 2;

class FaultStretch final : public Adversary {
 public:
  FaultStretch(Round rounds, Round settle) : rounds_(rounds), settle_(settle) {}

  // They play in this order. One that `plays_always` is asked in every round of the stretch.
  void add(std::unique_ptr<Adversary> part, bool plays_always = false) {
    if (part) parts_.push_back(std::move(part));
    plays_always_ |= plays_always;
  }

  void play(Turn& turn) override {
    round_ = turn.round();
    if (round_ > rounds_) return;
    for (const std::unique_ptr<Adversary>& part : parts_) part->play(turn);
    for (ProcessId process = 0; round_ == rounds_ && process < turn.n(); ++process) {
      if (turn.can_resume(process)) turn.resume(process);
    }
    calm_.on_round(turn.events());
    // One that was paused in this very round can resume only in the next.
    if (round_ == rounds_ && calm_.healed() == never) ++rounds_;
    for (const auto& [source, rumor] : turn.events().injections) {
      longest_deadline_ = std::max(longest_deadline_, rumor.deadline + rounds_past_due);
      last_due_ = std::max(last_due_, round_ + rumor.deadline + rounds_past_due);
    }
  }

  Round next_move() const override {
    if (round_ >= rounds_) return never;
    Round next = plays_always_ ? round_ + 1 : rounds_;
    for (const std::unique_ptr<Adversary>& part : parts_) next = std::min(next, part->next_move());
    return next;
  }

  Round last_round() const override {
    if (round_ < rounds_) return rounds_;
    const Round settled = std::max(rounds_, calm_.since()) + settle_;
    return std::min(max_round, std::max({settled, last_due_, calm_.healed() + longest_deadline_}));
  }

 private:
  std::vector<std::unique_ptr<Adversary>> parts_;
  bool plays_always_ = false;
  Round rounds_;
  Round settle_;
  Round round_ = -1;
  Calm calm_;
  Round longest_deadline_ = 0;
  Round last_due_ = 0;
};

}  // namespace

std::unique_ptr<Adversary> make_fault_stretch(const FaultOptions& options, const Header& header,
                                              Round rounds, std::unique_ptr<Adversary> named,
                                              std::unique_ptr<Adversary> rumors,
                                              const std::shared_ptr<Choices>& choices) {
  auto stretch = std::make_unique<FaultStretch>(rounds, header.settle.value_or(0));
  std::vector<FaultKind> mix = draw_mix(options.kinds, *choices);
  // The named adversaries know how to crash processes and still leave a rumor owed.
  const bool stands_in = !options.keeps_named_adversary && named && rumors && choices->one_in(2) &&
                         std::erase(mix, FaultKind::crash) > 0;
  if (options.keeps_named_adversary || stands_in) stretch->add(std::move(named));
  if (!mix.empty())
    stretch->add(make_nemesis(std::move(mix), header.n, rounds, choices, options.timed));
  if (options.adversary)
    stretch->add(options.adversary(header, rounds, choices), /*plays_always=*/true);
  stretch->add(std::move(rumors));
  if (!options.inputs.empty()) stretch->add(make_input_giver(options.inputs, rounds, choices));
  return stretch;
}

void fit_header(Header& header, const FaultOptions& options, bool has_rumors) {
  if (!header.settle && (!has_rumors || !options.inputs.empty() || requires_settling(header))) {
    header.settle = default_settle;
  }
  if (header.settle || options.needs_format_2()) header.format = 2;
}

}  // namespace hearsay
