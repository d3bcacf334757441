#include "harness/engine/adversaries/injector.hpp"

#include <algorithm>
#include <utility>

namespace hearsay {
namespace {

// Played past the last deadline, to see what comes late or twice.
constexpr Round afterglow = 2;

}  // namespace

Injector::Injector(const Load& load, ProcessId n, std::shared_ptr<Choices> choices)
    : choices_(std::move(choices)), encores_(load.encores) {
  Injection next;
  for (std::size_t i = 0; i < load.rumors; ++i) {
    if (i == 0 || !choices_->one_in(3)) next.node = static_cast<ProcessId>(choices_->below(n));
    if (i == 0 || !choices_->one_in(4)) next.rumor.to = draw_destinations(next.node, n);
    next.rumor.deadline = static_cast<Round>(choices_->within(choices_->one_of(load.deadlines)));
    const auto round = static_cast<Round>(choices_->below(load.spread));
    planned_[round].push_back(next);
    last_round_ = std::max(last_round_, round);
  }
}

std::vector<ProcessId> Injector::draw_destinations(ProcessId source, ProcessId n) {
  ProcessSet to;
  const auto draw_other = [&] {
    return n == 1 ? source : static_cast<ProcessId>((source + 1 + choices_->below(n - 1)) % n);
  };
  const std::uint64_t eighths = choices_->one_of<std::uint64_t>({0, 0, 0, 1, 2, 4, 4, 7});
  for (ProcessId process = 0; eighths > 0 && process < n; ++process) {
    if (choices_->below(8) < eighths) to.insert(process);
  }
  to.insert(draw_other());
  if (choices_->one_in(3)) to.insert(draw_other());
  if (choices_->one_in(8)) to.insert(source);
  return to.members();
}

void Injector::play(Turn& turn) {
  for (const Restart& restart : turn.restarts()) {
    const auto last = last_rumor_of_.find(restart.node);
    if (encores_ == 0 || last == last_rumor_of_.end() || choices_->one_in(4)) continue;
    --encores_;
    // Nothing is owed of a rumor that comes in the very round of its source's restart.
    const Round round = turn.round() + choices_->one_of<Round>({0, 1, 1, 1, 1, 2});
    planned_[round].push_back({restart.node, last->second});
    last_round_ = std::clamp(round, last_round_, max_round);
  }
  if (next_move() != turn.round()) return;
  std::list<Injection> due = std::move(planned_.extract(planned_.begin()).mapped());
  for (; !due.empty(); due.pop_front()) {
    const Injection& injection = due.front();
    bool is_anyone_up = false;
    ProcessId tried = 0;
    for (; tried < turn.n(); ++tried) {
      const ProcessId source = (injection.node + tried) % turn.n();
      is_anyone_up = is_anyone_up || turn.is_up(source);
      if (!turn.can_inject(source)) continue;
      inject(turn, source, injection.rumor);
      break;
    }
    // Every live process has its rumor for this round, so the rest wait.
    if (tried == turn.n() && is_anyone_up && turn.round() < max_round) {
      std::list<Injection>& next = planned_[turn.round() + 1];
      next.splice(next.end(), due);
      last_round_ = std::max(last_round_, turn.round() + 1);
      return;
    }
  }
}

void Injector::inject(Turn& turn, ProcessId source, const Rumor& rumor) {
  if (turn.round() + rumor.deadline > max_round) return;
  turn.inject(source, rumor);
  last_rumor_of_[source] = rumor;
  last_round_ = std::clamp(turn.round() + rumor.deadline + afterglow, last_round_, max_round);
}

}  // namespace hearsay
