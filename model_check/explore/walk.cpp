#include "model_check/explore/walk.hpp"

#include <algorithm>
#include <deque>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "harness/engine/adversaries/script.hpp"
#include "harness/engine/draws.hpp"
#include "harness/engine/engine.hpp"
#include "harness/engine/judge/judge.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "model_check/explore/choices.hpp"
#include "model_check/explore/state.hpp"
#include "spec/monitors/secrecy.hpp"

namespace hearsay::explore {
namespace {

using SeenDraws = decltype(PlayedRound::draws);

NodeFactory noting_draws(const NodeFactory& nodes, SeenDraws* seen) {
  if (seen == nullptr) return nodes;
  return with_draws_through(nodes, [seen](const NodeDraw& drawn, std::uint64_t bound) {
    seen->emplace_back(drawn, bound);
    return drawn.value;
  });
}

// One scenario being played, a round at a time.
class Playback {
 public:
  // The nodes' draws are added to `seen`, unless it is null.
  Playback(const System& system, const Scenario& scenario, std::size_t data_bytes, SeenDraws* seen)
      : script_(std::make_shared<Scenario>(scenario)),
        engine_(scenario.header, noting_draws(system.nodes, seen), system.network, data_bytes),
        state_(scenario.header) {
    if (system.backstage) *system.backstage = {.last_round = scenario.end};
  }

  const RoundEvents& play(Round round) {
    const RoundEvents& events = engine_.play(round, script_);
    state_.on_round(events);
    return events;
  }

  StateId state() const { return state_.id(); }
  const Engine& engine() const { return engine_; }

 private:
  Script script_;
  Engine engine_;
  State state_;
};

// A run that has been played, and to which a move can still be added.
struct RunPrefix {
  std::uint64_t seed = 0;
  std::size_t graph = 0;  // which of those that the bounds have
  Chosen chosen;
  Round last = 0;  // after this round it ended, or was merged
};

PlayedRound as_played(const RoundEvents& events, const Liveness& liveness, const Bounds& bounds) {
  PlayedRound played{events.round};
  for (ProcessId process = 0; process < bounds.header.n; ++process) {
    played.is_up.push_back(liveness.is_up(process));
    if (liveness.is_paused(process)) played.paused.push_back(process);
    if (liveness.is_up(process) && liveness.since(process) == events.round) {
      played.came_up.push_back(process);
    }
  }
  for (const Message& message : events.messages) {
    if (message.late_by > 0) continue;
    played.in_flight.emplace_back(message.from, message.to);
    if (bounds.goes_by_udp) played.is_reliable.push_back(!bounds.goes_by_udp(message));
  }
  return played;
}

class Walk {
 public:
  Walk(const SystemFactory& systems, const Bounds& bounds, std::size_t data_bytes,
       std::uint64_t most_states, const VisitRun& visit)
      : systems_(systems),
        bounds_(bounds),
        data_bytes_(data_bytes),
        most_states_(most_states),
        visit_(visit) {}

  Walked run() && {
    try {
      if (plant_roots()) grow_stems();
    } catch (const NodeMisbehaved& error) {
      walked_.cut_short = error.what();
      if (!interrupted()) walked_.broken_run = scenario_;
    }
    return std::move(walked_);
  }

 private:
  // These three return whether to go on.
  bool plant_roots() {
    for (std::uint64_t i = 0; i < bounds_.seeds; ++i) {
      for (std::size_t graph = 0; graph < graphs_.size(); ++graph) {
        if (!try_run({bounds_.header.seed + i, graph}, std::nullopt)) return false;
      }
    }
    return true;
  }

  bool grow(const RunPrefix& prefix) {
    const auto try_cast = [&](Chosen longer) {
      return try_run({prefix.seed, prefix.graph, std::move(longer)}, std::nullopt);
    };
    if (!for_each_next_role(bounds_, prefix.chosen, try_cast)) return false;
    for (const auto& [played, state_before] : openings_of(prefix)) {
      const auto try_with = [&](Chosen longer) {
        return try_run({prefix.seed, prefix.graph, std::move(longer)}, state_before);
      };
      if (!for_each_next_choice(bounds_, prefix.chosen, played, try_with)) return false;
    }
    return true;
  }

  // `state_before` is the one that the rounds before its last move led to the last time.
  bool try_run(RunPrefix prefix, std::optional<StateId> state_before) {
    Playback playback = start(prefix);
    SecrecyReplay replay{.tries_bit_planes = false};  // the visitor adds the costlier tests
    Judge judge(system_.properties, {.header = scenario_.header, .replay = &replay});
    const Round first_new = prefix.chosen.last_round();
    bool is_merged = false;
    bool is_over = false;
    for (Round round = 0; !is_over && !is_merged; ++round) {
      if (!may_go_on()) return false;
      if (round == first_new && state_before && playback.state() != *state_before) {
        throw NodeMisbehaved(fmt::format(
            "the nodes are not deterministic: played again, a run differs before round {}", round));
      }
      const RoundEvents& events = playback.play(round);
      judge.on_round(events);
      prefix.last = round;
      is_over = round == scenario_.end || !events.aborts.empty();
      if (round < first_new) continue;
      is_merged = merges_ && !seen_.insert(playback.state()).second;
      walked_.states += is_merged ? 0 : 1;
    }
    if (merges_ && system_.has_used_disk && system_.has_used_disk()) {
      walked_.must_not_merge = true;
      walked_.cut_short = "a node wrote to its folder, so states must not be merged";
      return false;
    }
    const Round last = prefix.last;
    walked_.runs_with_draws += prefix.chosen.draws.empty() ? 0 : 1;
    if (has_choices_left(bounds_, prefix.chosen)) prefixes_.push_back(std::move(prefix));
    walked_.merged += is_merged ? 1 : 0;
    if (is_merged) return true;

    Report report = std::move(judge).finish(last);
    for (const std::string& mark : system_.marks) report.stats[mark] = 0;
    for (const auto& [mark, count] : playback.engine().marks()) report.stats[mark] += count;
    return visit_(playback.engine().scenario(), report, walked_);
  }

  void grow_stems() {
    for (; !prefixes_.empty(); prefixes_.pop_front()) {
      walked_.events = prefixes_.front().chosen.events() + 1;
      if (!grow(prefixes_.front())) return;
    }
  }

  // Each round in which a move or a draw can be added, with the state before it.
  std::vector<std::pair<PlayedRound, StateId>> openings_of(const RunPrefix& prefix) {
    SeenDraws seen;
    Playback playback = start(prefix, bounds_.draws > 0 ? &seen : nullptr);
    const Round last_open = bounds_.draws > 0 ? prefix.last : bounds_.last_move();
    std::vector<std::pair<PlayedRound, StateId>> openings;
    Liveness liveness(bounds_.header.n);
    for (Round round = 0; round <= std::min(prefix.last, last_open); ++round) {
      seen.clear();
      const StateId before = playback.state();
      const RoundEvents& events = playback.play(round);
      liveness.apply(events);
      if (round < prefix.chosen.last_round()) continue;
      openings.emplace_back(as_played(events, liveness, bounds_), before);
      openings.back().first.draws = seen;
    }
    return openings;
  }

  Playback start(const RunPrefix& prefix, SeenDraws* seen = nullptr) {
    const Header& last = scenario_.header;
    const Roles& roles = bounds_.roles > 0 ? prefix.chosen.roles : bounds_.header.roles;
    if (!system_.nodes || prefix.seed != last.seed || graphs_[prefix.graph] != last.graph ||
        roles != last.roles) {
      scenario_ = {.header = bounds_.header, .end = bounds_.last_round()};
      scenario_.header.seed = prefix.seed;
      scenario_.header.graph = graphs_[prefix.graph];
      scenario_.header.roles = roles;
      system_ = {};  // its processes go back to the pool first
      system_ = systems_(scenario_.header);
    }
    if (bounds_.draws > 0) scenario_.header.draws = prefix.chosen.draws;
    scenario_.moves = prefix.chosen.moves;
    if (const std::vector<Move>& implied = prefix.chosen.implied; !implied.empty()) {
      scenario_.moves.insert(scenario_.moves.end(), implied.begin(), implied.end());
      make_legal(scenario_);
    }
    return {system_, scenario_, data_bytes_, seen};
  }

  bool may_go_on() {
    if (interrupted()) {
      walked_.cut_short = "interrupted";
    } else if (walked_.states + walked_.merged >= most_states_) {
      walked_.cut_short =
          fmt::format("the budget of {} is used up", counted(most_states_, "state"));
    }
    return !walked_.cut_short;
  }

  const SystemFactory& systems_;
  const Bounds& bounds_;
  std::size_t data_bytes_;
  std::uint64_t most_states_;
  const VisitRun& visit_;
  bool merges_ = !bounds_.why_unmerged();
  std::vector<std::optional<Edges>> graphs_ = bounds_.graphs();

  System system_;
  Scenario scenario_;  // the one being played
  std::unordered_set<StateId, StateHash> seen_;
  std::deque<RunPrefix> prefixes_;  // by their number of events
  Walked walked_;
};

}  // namespace

Walked walk(const SystemFactory& systems, const Bounds& bounds, std::size_t data_bytes,
            std::uint64_t most_states, const VisitRun& visit) {
  return Walk(systems, bounds, data_bytes, most_states, visit).run();
}

}  // namespace hearsay::explore
