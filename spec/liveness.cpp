#include "spec/liveness.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace hearsay {

bool Liveness::allows(Change change, ProcessId process, Round round) const {
  if (since(process) >= round) return false;
  if (change == Change::restart) return is_down(process);
  return change == Change::resume ? is_paused(process) : is_up(process);
}

void Liveness::apply_crashes(const RoundEvents& events) {
  for (const Crash& event : events.crashes) apply(Change::crash, event.node, events.round);
  for (const Restart& event : events.restarts) apply(Change::restart, event.node, events.round);
}

void Liveness::apply(const RoundEvents& events) {
  apply_crashes(events);
  for (const Pause& event : events.pauses) apply(Change::pause, event.node, events.round);
  for (const Resume& event : events.resumes) apply(Change::resume, event.node, events.round);
}

std::vector<bool> Liveness::cut_off(const RoundEvents& events) const {
  std::vector<bool> cut(events.messages.size());
  std::map<std::pair<ProcessId, ProcessId>, std::uint32_t> sent_so_far;
  const bool has_moves =
      !events.crashes.empty() || !events.restarts.empty() || !events.drops.empty();
  for (std::size_t i = 0; i < cut.size(); ++i) {
    const ProcessId from = events.messages[i].from;
    const ProcessId to = events.messages[i].to;
    if (!is_up(to)) {
      cut[i] = true;
      continue;
    }
    if (!has_moves || events.messages[i].late_by > 0) continue;  // no move can name it
    const Crash* crash = event_at(events.crashes, from);
    const Restart* restart = event_at(events.restarts, to);
    const Drop* drop = event_at(events.drops, from);
    if (crash == nullptr && restart == nullptr && drop == nullptr) continue;
    const std::uint32_t position = sent_so_far[{from, to}]++;
    cut[i] = (crash != nullptr && !is_named(crash->reach, to, position)) ||
             (restart != nullptr && !is_named(restart->hear, from, position)) ||
             (drop != nullptr && is_named(drop->to, to, position));
  }
  return cut;
}

}  // namespace hearsay
