#include "harness/search/single_run.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "harness/engine/adversaries/fault_stretch.hpp"
#include "harness/engine/adversaries/injector.hpp"
#include "harness/engine/adversaries/script.hpp"
#include "harness/formats/io/input_error.hpp"

namespace hearsay {
namespace {

std::shared_ptr<Choices> choices_for(std::string_view purpose, const Header& header) {
  return std::make_shared<SeededChoices>(derive_seed(purpose, {header.seed}));
}

// Generated rumors come within one deadline, unless there are too many for that.
Round last_injection(const SingleRun& single) {
  if (single.workload) return single.workload->mails.back().round;
  if (const auto& options = single.fault_options;
      options && (single.rumors == 0 || !options->rounds.empty())) {
    const Range rounds = options->rounds.empty() ? Range{100, 100} : options->rounds.front();
    return static_cast<Round>(choices_for("rounds", single.header)->within(rounds)) - 1;
  }
  return std::max<Round>(single.deadline - 1, static_cast<Round>(single.rumors / single.header.n));
}

Plan plan_rumors(const SingleRun& single) {
  const Header& header = single.header;
  if (single.workload) return plan_of(scenario_of(*single.workload, header, single.deadline));
  const auto deadline = static_cast<std::uint64_t>(single.deadline);
  const Load load{single.rumors, last_injection(single) + 1, {{deadline, deadline}}};
  return {header,
          [=] { return std::make_unique<Injector>(load, header.n, choices_for("rumors", header)); },
          {.generated = load.rumors,
           .total = load.rumors,
           .in_one_group = std::min<std::size_t>(load.rumors, 3 * deadline + 1)}};
}

std::function<std::unique_ptr<Adversary>()> plan_faults(const SingleRun& single,
                                                        const Header& header, Round end) {
  if (single.faults) {
    Scenario scenario{.header = header, .end = end};
    for (const auto& [round, process, up] : stretch(*single.faults, header.n, end)) {
      if (single.faults_pause) {
        scenario.moves.push_back(up ? Move{round, Resume{process}} : Move{round, Pause{process}});
      } else {
        scenario.moves.push_back(up ? Move{round, Restart{process}} : Move{round, Crash{process}});
      }
    }
    return plan_of(std::move(scenario)).adversary;
  }
  return [=, make = adversary_named(single.adversary, single.director, single.deadline).make] {
    return make ? make(header, end + 1, choices_for("faults", header)) : nullptr;
  };
}

Plan plan_with_rumors(const SingleRun& single) {
  const Round end = last_injection(single) + single.deadline;
  if (end > max_round) throw InputError("the last deadline would be past the limit of 2^48 rounds");
  Plan plan = plan_rumors(single);
  if (const std::optional<FaultOptions>& options = single.fault_options) {
    const bool has_rumors = single.workload || single.rumors > 0;
    const Round rounds = has_rumors && options->rounds.empty() ? end : last_injection(single) + 1;
    plan.adversary = [=, header = plan.header,
                      named = plan_faults(single, single.header, rounds - 1),
                      rumors = plan.adversary] {
      return make_fault_stretch(*options, header, rounds,
                                options->keeps_named_adversary ? named() : nullptr,
                                has_rumors ? rumors() : nullptr, choices_for("nemesis", header));
    };
    return plan;
  }
  plan.adversary = [faults = plan_faults(single, single.header, end), rumors = plan.adversary] {
    return std::make_unique<Pair>(faults(), rumors());
  };
  return plan;
}

Plan plan_directed(const SingleRun& single) {
  const Director& director = *single.director;
  Header header = single.header;
  const Round rounds = director.rounds_in(single.periods, header);
  if (director.cast) director.cast(header, *choices_for("cast", header));
  return {header, [=, faults = plan_faults(single, header, rounds - 1)] {
            return lasting(rounds, faults());
          }};
}

class BothObservers final : public Observer {
 public:
  // Either may be null.
  BothObservers(Observer* first, Observer* second) : observers_{first, second} {}

  void on_round(const RoundEvents& events) override {
    for (Observer* observer : observers_) {
      if (observer != nullptr) observer->on_round(events);
    }
  }

 private:
  std::array<Observer*, 2> observers_;
};

Outcome run_directed(const SystemFactory& systems, const SingleRun& single, RunOptions options,
                     Surveyed* surveyed) {
  const Director& director = *single.director;
  const Plan plan = plan_directed(single);
  const Round rounds = director.rounds_in(single.periods, plan.header);
  const System system = systems(plan.header);
  const auto made = [&](const Header& /*header*/) -> const System& { return system; };
  const std::unique_ptr<Survey> survey =
      director.survey && surveyed != nullptr ? director.survey(plan.header, rounds) : nullptr;
  BothObservers onlookers(survey.get(), options.onlooker);
  options.onlooker = &onlookers;
  // A reference does the same again, so its moves can be had when a violation calls for them.
  options.keeps_moves = director.reads_history || system.backstage;
  Outcome outcome = run(made, plan, options);
  if (survey && std::cmp_equal(outcome.report.stats.at("rounds"), rounds)) {
    *surveyed = survey->finish();
  }
  if (const Judged* violated = outcome.report.first_violated();
      violated != nullptr && !options.keeps_moves) {
    const auto until_then = [&] {
      return lasting(violated->finding.violation->round + 1, plan.adversary());
    };
    outcome.scenario = run(made, {plan.header, until_then}, {.interruptible = false}).scenario;
  }
  return outcome;
}

}  // namespace

Scenario scenario_of(const Workload& workload, const Header& header, Round deadline) {
  Scenario scenario{.header = header, .end = workload.mails.back().round + deadline};
  for (const Mail& mail : workload.mails) {
    scenario.moves.push_back({mail.round, Injection{mail.sender, {{}, deadline, mail.to}}});
  }
  return scenario;
}

Round rounds_expected(const SingleRun& single) {
  if (single.director != nullptr) return single.director->rounds_in(single.periods, single.header);
  return last_injection(single) + single.deadline + 1;
}

Outcome run_single(const SystemFactory& systems, const SingleRun& single, const RunOptions& options,
                   Surveyed* surveyed) {
  Outcome outcome = single.director != nullptr ? run_directed(systems, single, options, surveyed)
                                               : run(systems, plan_with_rumors(single), options);
  Stats& stats = outcome.report.stats;
  stats["n"] = single.header.n;
  if (single.workload) {
    const auto played = std::ranges::count_if(single.workload->mails, [&](const Mail& mail) {
      return std::cmp_less(mail.round, stats.at("rounds"));
    });
    stats["rumors_moved"] = single.workload->moved;
    stats["rumors_skipped"] = played - stats.at("rumors");
  }
  if (single.faults) stats["fault_machines"] = single.faults->machines();
  return outcome;
}

}  // namespace hearsay
