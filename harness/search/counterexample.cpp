#include "harness/search/counterexample.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"

namespace hearsay {
namespace {

// Some two hundred starts. The passes that matter most come first.
constexpr std::uint64_t most_work_for_programs = 20'000'000;

class IdleNode final : public Node {
  void step(const Input& /*input*/, Output& output) override { output.wake = never; }
};

// What these two properties oblige a run to does not depend on its nodes. So a scenario that leaves
// them nothing to judge can be turned down without starting a program.
bool has_nothing_to_judge(const SystemFactory& systems, const Scenario& scenario,
                          const std::string& property) {
  if (property != "delivery" && property != "confidentiality") return false;
  const auto idle = [&](const Header& header) {
    return System{.nodes = [](const NodeStart&) { return std::make_unique<IdleNode>(); },
                  .properties = systems(header).properties};
  };
  return run(idle, plan_of(scenario)).report.of(property).checked == 0;
}

// Servers take minutes to settle, which a trial that has not aborted in good time can be spared.
std::optional<std::uint64_t> work_without_abort(const SystemFactory& systems, Scenario candidate,
                                                const Outcome& failed) {
  const Round late_enough = 2 * failed.report.first_violated()->finding.violation->round + 1000;
  if (2 * late_enough > candidate.end) return std::nullopt;
  candidate.end = late_enough;
  make_legal(candidate);
  const Outcome outcome = run(systems, plan_of(candidate));
  if (outcome.report.first_violated() != nullptr) return std::nullopt;
  return outcome.work + work_of_a_run;
}

bool has_roles_beyond_assumptions(const SystemFactory& systems, const Scenario& scenario) {
  return !scenario.header.roles.empty() && systems(scenario.header).exceeds_assumptions;
}

bool ends_paused(const Scenario& scenario) {
  return std::ranges::count(scenario.moves, Liveness::Change::pause, &Move::change) >
         std::ranges::count(scenario.moves, Liveness::Change::resume, &Move::change);
}

std::ptrdiff_t down_at_the_end(const Scenario& scenario) {
  return std::ranges::count(scenario.moves, Liveness::Change::crash, &Move::change) -
         std::ranges::count(scenario.moves, Liveness::Change::restart, &Move::change);
}

// An experiment is dear, and most leaks need only their own rumor and some luck.
void try_leaked_rumor_alone(const Outcome& failed, const Oracle& oracle) {
  for (std::uint64_t seed = 0; failed.evidence.leaked && seed < 12; ++seed) {
    Scenario alone{failed.scenario.header, {*failed.evidence.leaked}, failed.scenario.end};
    alone.header.seed += seed;
    if (seed < 8) alone.end -= std::exchange(alone.moves[0].round, 0);
    if (oracle(alone).fails_in) break;
  }
}

std::optional<StepDigest> first_difference(const std::vector<StepDigest>& one,
                                           const std::vector<StepDigest>& other) {
  const auto [left, right] = std::ranges::mismatch(one, other);
  if (left == one.end()) return right == other.end() ? std::nullopt : std::optional(*right);
  return right == other.end() ? *left : std::min(*left, *right);
}

// An abort leaves no digest, so it shows only in the report.
std::optional<StepDigest> first_abort(const Outcome& outcome) {
  const Judged* violated = outcome.report.first_violated();
  if (violated == nullptr || violated->property != "no-abort") return std::nullopt;
  return StepDigest{violated->finding.violation->round, violated->finding.violation->nodes.at(0)};
}

std::vector<StepDigest> steps_of(const Outcome& outcome) {
  std::vector<StepDigest> steps = outcome.backstage->deeds;
  if (const std::optional<StepDigest> abort = first_abort(outcome)) {
    steps.insert(std::ranges::lower_bound(steps, *abort), *abort);
  }
  return steps;
}

// For a candidate that can be ruled out for less than a whole run of the programs.
std::optional<std::uint64_t> work_to_turn_down(const SystemFactory& systems,
                                               const Scenario& candidate, const Outcome& failed) {
  if (!failed.backstage) return std::nullopt;
  const std::string& property = failed.report.first_violated()->property;
  if (failed.backstage->round_ms == 0) {
    return has_nothing_to_judge(systems, candidate, property) ? std::optional(work_of_a_run)
                                                              : std::nullopt;
  }
  // A process that stays down would be another fault, which may fail a correct program.
  if (down_at_the_end(candidate) > down_at_the_end(failed.scenario)) return 0;
  return property == "no-abort" ? work_without_abort(systems, candidate, failed) : std::nullopt;
}

}  // namespace

Outcome shrink_violation(const SystemFactory& systems, const Outcome& failed,
                         const ShrinkOptions& options) {
  Outcome smallest = failed;
  const std::string property = failed.report.first_violated()->property;
  const bool is_ours =
      std::ranges::count(systems(failed.scenario.header).properties, property, &Property::name) > 0;
  // A user's monitor may not expect a process that never resumes.
  const bool must_resume = !is_ours && !ends_paused(failed.scenario);
  const bool exceeds_assumptions = systems(failed.scenario.header).exceeds_assumptions;
  // To sample each candidate would take minutes. It is enough that outsiders still get the fields.
  const std::optional<secrecy::Leak>& leak = failed.evidence.leak;
  const RunOptions trial_options{
      .checks_pads = failed.has_fixed_pad,
      .experiments = {
          .on_references = true, .samples = false, .known_leak = leak ? &*leak : nullptr}};
  const bool is_simulated = failed.backstage && failed.backstage->round_ms > 0;
  const auto oracle = [&](const Scenario& candidate) -> Trial {
    try {
      if (!exceeds_assumptions && has_roles_beyond_assumptions(systems, candidate)) return {};
      if (must_resume && ends_paused(candidate)) return {};
      if (const auto work = work_to_turn_down(systems, candidate, failed)) return {.work = *work};
      const Outcome outcome = run(systems, plan_of(candidate), trial_options);
      const Judged* first = outcome.report.first_violated();
      // Each trial of a node that hangs takes a whole timeout, so a few must use up the limit.
      if (outcome.misbehaved && failed.backstage) return {.work = options.work_limit / 4};
      Trial trial{.work = outcome.work + candidate.moves.size() + work_of_a_run};
      if (first != nullptr && first->property == property && !outcome.report.cut_short) {
        trial.fails_in = first->finding.violation->round;
        smallest = outcome;
      }
      // A user's monitor may judge the state at the end, so its runs keep their time to settle.
      if (trial.fails_in && (!is_ours || is_simulated)) trial.fails_in = candidate.end;
      return trial;
    } catch (const InputError&) {
      return {};  // the protocol does not run at this size, or with these parameters
    }
  };
  ShrinkOptions limited = options;
  limited.has_short_rounds = is_simulated;
  if (failed.backstage) limited.work_limit = std::min(options.work_limit, most_work_for_programs);
  // One trial of a server is some minutes of simulated time.
  if (failed.backstage && failed.backstage->has_packets) limited.work_limit *= 3;
  try_leaked_rumor_alone(failed, oracle);
  shrink(smallest.scenario, oracle, limited);  // its result is the last candidate that failed
  // A run of programs is confirmed later, on fresh processes.
  if (!leak || failed.backstage) return smallest;
  Outcome sampled = run(systems, plan_of(smallest.scenario),
                        {.interruptible = false, .experiments = {.on_references = true}});
  const Judged* first = sampled.report.first_violated();
  return first != nullptr && first->property == property ? sampled : failed;
}

Outcome whole_rounds_of(Outcome outcome) {
  if (!outcome.misbehaved) return outcome;
  const Round last = --outcome.scenario.end;
  make_legal(outcome.scenario);
  if (outcome.backstage) {
    std::erase_if(outcome.backstage->deeds,
                  [&](const StepDigest& step) { return step.round > last; });
  }
  outcome.misbehaved = false;
  outcome.report.cut_short.reset();
  return outcome;
}

FreshReplay play_afresh(const SystemFactory& systems, const Outcome& first) {
  const Judged* violated = first.report.first_violated();
  FreshReplay replayed{run(systems, plan_of(first.scenario),
                           {.interruptible = violated == nullptr,
                            .fresh = true,
                            .checks_pads = first.has_fixed_pad,
                            .experiments = {.on_references = true}})};
  const Judged* again = replayed.outcome.report.first_violated();
  replayed.fails_alike =
      violated != nullptr && again != nullptr && again->property == violated->property;
  if (replayed.outcome.report.cut_short) {
    replayed.difference = replayed.outcome.report.cut_short;
  } else if (!first.backstage || first.backstage->is_timed) {
    return replayed;
  } else if (const auto step = first_difference(steps_of(first), steps_of(replayed.outcome))) {
    replayed.difference = fmt::format(
        "node n{} is not deterministic: in a replay on fresh processes, round {} is the first in "
        "which it does something else. {}",
        step->node, step->round,
        first.backstage->round_ms > 0
            ? "Something has reached it that the virtual clock does not control, such as a file "
              "that "
              "changes, or the instruction RDRAND"
            : "The usual causes are a clock, randomness that is not drawn "
              "from the seed in init, the order of a hash table, and state that outlives an init "
              "in a "
              "node that says it is reusable");
  }
  return replayed;
}

Outcome record(const SystemFactory& systems, const Scenario& scenario, OutputFile& file) {
  return run(systems, plan_of(scenario),
             {.trace = &file, .interruptible = false, .fresh = true, .checks_pads = false});
}

}  // namespace hearsay
