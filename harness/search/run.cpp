#include "harness/search/run.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "harness/engine/adversaries/script.hpp"
#include "harness/engine/engine.hpp"
#include "harness/engine/judge/judge.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/trace/writer.hpp"
#include "harness/secrecy/experiments.hpp"
#include "harness/secrecy/independent_pieces.hpp"
#include "spec/monitors/secrecy.hpp"
#include "spec/secrecy/inquiry.hpp"

namespace hearsay {
namespace {

constexpr std::size_t least_data_bytes = 32;
constexpr int most_doublings = 5;
// A run of more work than this is repeated once at most.
constexpr std::uint64_t long_run_work = 20'000'000;

// The most rumors of one source that the secrecy monitor may put in one group: those injected
// within three of its longest deadlines.
std::size_t most_in_one_group(const std::vector<Move>& moves) {
  struct Source {
    std::vector<Round> injections;
    Round longest_deadline = 0;
  };
  std::map<ProcessId, Source> sources;
  for (const Move& move : moves) {
    if (move.rumor() == nullptr) continue;
    Source& source = sources[move.node()];
    source.injections.push_back(move.round);
    source.longest_deadline = std::max(source.longest_deadline, move.rumor()->deadline);
  }
  std::size_t most = 0;
  for (const auto& [id, source] : sources) {
    for (auto first = source.injections.begin(); first != source.injections.end(); ++first) {
      const auto last =
          std::upper_bound(first, source.injections.end(), *first + 3 * source.longest_deadline);
      most = std::max<std::size_t>(most, last - first);
    }
  }
  return most;
}

std::size_t data_bytes_for(const RumorCount& rumors, std::size_t pieces_per_rumor) {
  const bool is_small = rumors.total * pieces_per_rumor <= secrecy::small_run_terms;
  const std::size_t pieces = (is_small ? rumors.total : rumors.in_one_group) * pieces_per_rumor;
  return std::clamp((pieces + secrecy::margin_bits + 63) / 64 * 8, least_data_bytes,
                    max_data_bytes);
}

bool wants_longer_data(const Report& report) {
  return std::ranges::any_of(report.properties, [](const Judged& judged) {
    return judged.finding.wants_longer_data && !judged.finding.violation;
  });
}

// Puts a round's standard error into the trace, as observations, which any reader of a trace
// knows. Only the latest logs stay in memory.
void take_logs(std::vector<Log>& logs, Round round, std::optional<TraceWriter>& writer) {
  constexpr std::ptrdiff_t most_kept = 1024;
  RoundEvents logged{.round = round};
  for (const Log& log : std::ranges::equal_range(logs, round, {}, &Log::round)) {
    logged.observations.push_back({log.node, Value::Object{{"stderr", log.text}}});
  }
  if (writer) writer->on_round(logged);
  if (std::ssize(logs) > 2 * most_kept) logs.erase(logs.begin(), logs.end() - most_kept);
}

// An abort of a node on timers may come later in a replay, which must not end before it. On the
// virtual clock the end says when nodes are asked their last questions, which may cause the abort.
Round end_to_record(const System& system, const Adversary& adversary, Round last) {
  return system.backstage && (system.backstage->is_timed || system.backstage->round_ms > 0)
             ? adversary.last_round()
             : last;
}

void add_counts(const System& system, const Engine& engine, Outcome& outcome) {
  for (const Judged& judged : outcome.report.properties) outcome.work += judged.finding.work;
  for (const std::string& mark : system.marks) outcome.report.stats[mark] = 0;
  for (const auto& [mark, count] : engine.marks()) outcome.report.stats[mark] += count;
  if (system.backstage) {
    outcome.backstage = *system.backstage;
    outcome.work += outcome.backstage->work;
    if (outcome.backstage->is_timed) outcome.report.stats["real_clock_runs"] = 1;
    if (const std::int64_t round_ms = outcome.backstage->round_ms; round_ms > 0) {
      outcome.report.stats["simulated_ms"] = outcome.report.stats.at("rounds") * round_ms;
    }
  }
}

Outcome play_once(const System& system, const Plan& plan, std::size_t data_bytes,
                  const RunOptions& options, Observer* onlooker, SecrecyReplay& replay) {
  if (system.backstage) {
    *system.backstage = {.fresh = options.fresh,
                         .keeps_logs = options.fresh || options.trace != nullptr,
                         .interruptible = options.interruptible};
  }
  const std::unique_ptr<Adversary> adversary = plan.adversary();
  Engine engine(plan.header, system.nodes, system.network, data_bytes);
  Judge judge(system.properties, {.header = plan.header,
                                  .shortest_data = plan.rumors.shortest_data,
                                  .silence = MessageChains::Silence::none_sent,
                                  .replay = &replay});
  judge.set_program_options(options.fresh, options.interruptible);
  std::optional<TraceWriter> writer;
  if (options.trace != nullptr) writer.emplace(*options.trace, plan.header);

  Round last = -1;
  std::optional<std::string> cut_short;
  Round failed_in = -1;
  while (true) {
    const Round round = std::min(engine.next_busy_round(), adversary->next_move());
    last = std::min(round - 1, adversary->last_round());
    if (round > adversary->last_round()) break;
    if (options.interruptible && interrupted()) {
      cut_short = fmt::format("interrupted before round {}", round);
      break;
    }
    if (system.backstage) {
      system.backstage->adversary_is_done = adversary->next_move() == never;
      system.backstage->last_round = adversary->last_round();
    }
    try {
      const RoundEvents& events = engine.play(round, *adversary);
      judge.on_round(events);
      if (onlooker != nullptr) onlooker->on_round(events);
      if (options.onlooker != nullptr) options.onlooker->on_round(events);
      if (!options.keeps_moves) engine.forget_moves();
      if (writer) writer->on_round(events);
      if (system.backstage) take_logs(system.backstage->logs, round, writer);
      last = round;
      if (!events.aborts.empty()) break;
    } catch (const NodeMisbehaved& error) {
      cut_short = error.what();
      failed_in = round;
      break;
    }
  }
  const Round end = cut_short ? last : end_to_record(system, *adversary, last);
  Outcome outcome{
      cut_short ? std::move(judge).finish_early(last, *cut_short) : std::move(judge).finish(last),
      engine.scenario(), engine.work()};
  if (writer && !outcome.report.cut_short) writer->finish(end);
  outcome.scenario.end = std::max({outcome.scenario.end, end, failed_in});
  add_counts(system, engine, outcome);
  outcome.misbehaved = outcome.report.cut_short && !interrupted();
  return outcome;
}

bool judges_secrecy(const System& system) {
  return std::ranges::any_of(system.properties, secrecy::is_secrecy, &Property::name);
}

// Plays and judges one run. If it has more unexplained pieces than can be judged, as with decoys, a
// twin with other data tells which do not depend on the data, and it is judged again.
Outcome play(const System& system, const Plan& plan, std::size_t data_bytes,
             const RunOptions& options, SecrecyReplay& replay) {
  const secrecy::ExperimentOptions& experiments = options.experiments;
  // The planes of a reference's many XOR shares would take a fifth of a campaign's time.
  replay = {.tries_bit_planes = system.checks_pads || experiments.on_references ||
                                experiments.run_number % 32 == 1};
  secrecy::FieldWatcher watcher;
  const bool watches = system.checks_pads && options.checks_pads && judges_secrecy(system);
  Outcome outcome =
      play_once(system, plan, data_bytes, options, watches ? &watcher : nullptr, replay);
  outcome.evidence.fields = std::move(watcher.fields);
  if (!replay.wants_other_data || replay.is_unreadable || system.decode ||
      outcome.report.cut_short || outcome.report.verdict() == Verdict::violated) {
    return outcome;
  }

  const RunOptions unrecorded{.interruptible = options.interruptible, .fresh = options.fresh};
  System unjudged = system;
  unjudged.properties.clear();
  secrecy::IndependentPieces independent(outcome.scenario);
  outcome.work +=
      play_once(unjudged, plan_of(independent.twin()), data_bytes, unrecorded, &independent, replay)
          .work;
  replay.with_other_data = &independent.ledger();
  // By the recorded moves, since a user's adversary may not make the same again.
  const Plan same{plan.header, plan_of(outcome.scenario).adversary, plan.rumors};
  Outcome again = play_once(system, same, data_bytes, unrecorded, nullptr, replay);
  replay.with_other_data = nullptr;
  outcome.report = std::move(again.report);
  outcome.misbehaved = again.misbehaved;
  outcome.work += again.work;
  return outcome;
}

Outcome play_with_enough_data(const System& system, const Plan& plan, const RunOptions& options,
                              SecrecyReplay& replay) {
  std::size_t data_bytes = data_bytes_for(plan.rumors, system.pieces_per_rumor);
  if (plan.rumors.generated == 0) return play(system, plan, data_bytes, options, replay);

  RunOptions unrecorded = options;
  unrecorded.trace = nullptr;
  Outcome outcome = play(system, plan, data_bytes, unrecorded, replay);
  for (int doubling = 0; doubling < most_doublings && 2 * data_bytes <= max_data_bytes;
       ++doubling) {
    if (!wants_longer_data(outcome.report) || outcome.report.verdict() == Verdict::violated) break;
    data_bytes *= 2;
    const std::uint64_t work_so_far = outcome.work;
    outcome = play(system, plan, data_bytes, unrecorded, replay);
    outcome.work += work_so_far;
    if (outcome.work > long_run_work) break;
  }
  if (options.trace == nullptr || outcome.report.cut_short) return outcome;
  return play(system, plan, data_bytes, options, replay);
}

}  // namespace

Plan plan_of(Scenario scenario) {
  if (needs_format_2(scenario)) scenario.header.format = 2;
  RumorCount rumors{.in_one_group = most_in_one_group(scenario.moves)};
  for (const Move& move : scenario.moves) {
    const Rumor* rumor = move.rumor();
    if (rumor == nullptr) continue;
    ++rumors.total;
    if (rumor->data.empty()) {
      ++rumors.generated;
    } else {
      rumors.shortest_data = std::min(rumors.shortest_data, rumor->data.size());
    }
  }
  const auto shared = std::make_shared<const Scenario>(std::move(scenario));
  return {shared->header, [shared] { return std::make_unique<Script>(shared); }, rumors};
}

Outcome run(const SystemFactory& systems, const Plan& plan, const RunOptions& options) {
  const System system = systems(plan.header);
  if (!system.nodes) {
    throw InputError(fmt::format(
        "the protocol {} has no reference to run; give your own program with --exec CMD",
        in_quotes(plan.header.protocol)));
  }
  if (system.backstage && !plan.header.draws.empty()) {
    throw InputError(
        R"(the header has "draws", which cannot be fixed for a program: it draws for itself)");
  }
  SecrecyReplay replay;
  Outcome outcome = play_with_enough_data(system, plan, options, replay);
  if (options.checks_pads && judges_secrecy(system)) {
    secrecy::experiment_on(outcome, system, options, replay.is_unreadable);
  }
  return outcome;
}

}  // namespace hearsay
