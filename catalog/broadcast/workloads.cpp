#include "catalog/broadcast/workloads.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "catalog/broadcast/broadcast.hpp"
#include "catalog/broadcast/runner.hpp"
#include "catalog/rows.hpp"
#include "catalog/timed.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/programs/maelstrom/virtual_node.hpp"
#include "harness/programs/program.hpp"
#include "spec/broadcast/counter.hpp"
#include "spec/broadcast/monitors.hpp"
#include "spec/broadcast/reads.hpp"

namespace hearsay::broadcast {
namespace {

using maelstrom::Requests;

// All that any of the workloads may have.
Params workload_params(const Header& header) {
  return {workload_parameters(Requests::broadcast), header.params};
}

bool has_a_budget(const Header& header) {
  return std::ranges::any_of(*header.params.get<Value::Object>(),
                             [](const auto& param) { return param.first.starts_with("max-"); });
}

Round start_up_rounds(const Params& params) {
  const Pace pace = timed::pace_of(params);
  return pace.rounds_in(params.whole("start-spread-ms")) +
         pace.rounds_in(params.whole("init-delay-ms")) +
         pace.rounds_in(params.whole("topology-delay-ms"));
}

// Runs differ in how long their faults last, and some have a burst. Both would be slow with many
// values, so such a run has few besides, unless the user has asked for a rate or set a budget.
std::unique_ptr<Adversary> draw_run(const WorkloadKind& kind, const Header& header, Round writing,
                                    const std::shared_ptr<Choices>& choices) {
  const Params params(workload_parameters(kind.requests), header.params);
  const Pace pace = timed::pace_of(params);
  const bool is_free = header.params.find("rate") == nullptr && !has_a_budget(header);
  const bool has_faults = !timed::fault_kinds_of(params).empty();
  const Round first_write = start_up_rounds(workload_params(header));
  const Round usual = first_write + writing + (has_faults ? pace.rounds_in(1000) : 0);
  const bool has_a_burst = is_free && choices->one_in(8);
  const std::int64_t long_ms =
      is_free && has_faults && !has_a_burst
          ? choices->one_of<std::int64_t>({0, 0, 0, 0, 8000, 8000, 20'000, 60'000})
          : 0;

  TimedRun run = timed::run_with_faults(params, std::max(usual, pace.rounds_in(long_ms)));
  run.first_write = first_write;
  run.writing = writing;
  run.writes = values_in(writing, params);
  run.aimed_writes = run.faulty > usual ? 4 : 8;
  if (has_a_burst) run.burst = choices->within({260, 300});
  if (has_a_burst || run.faulty > usual) run.writes = std::min<std::uint64_t>(run.writes, 2);
  // In a sparse topology, its neighbours' only way to each other may be through one node.
  run.faults.restarts_all =
      kind.requests == Requests::broadcast && params.text("topology") != "total";
  if (const auto deltas = kind.deltas) {
    run.draw_input = [deltas](Choices& drawn) -> Value {
      const auto above_least =
          static_cast<std::int64_t>(drawn.below(deltas->second - deltas->first + 1));
      return Value::Object{{"add", deltas->first + above_least}};
    };
  }
  return make_timed_run(std::move(run), header, choices);
}

void vary_runs(SearchSpace& space, Requests requests) {
  space.sizes = {{3, 5}, {5, 5}};
  space.periods = {{1, 3}};
  if (!space.header.settle || has_a_budget(space.header)) return;
  space.sizes = {{2, 3}, {3, 5}, {3, 5}};
  space.varied = {{"reads", {{}, {}, "batches", "pieces"}},
                  {"init-delay-ms", {{}, {}, {}, {}, 200, 1500}}};
  timed::vary_starts(space);
  if (requests != Requests::broadcast) return;
  Value::Array shapes{{}, {}, "line", "line", "total", "tree2", "tree3", "tree4"};
  // Only there may a value's source stay down, which is what `agreement` is about.
  if (std::ranges::count(space.header.require, "agreement") > 0) shapes.resize(24, "total");
  space.varied.emplace_back("topology", shapes);
  space.varied.push_back({"topology-delay-ms", {{}, {}, {}, 50, 500, 2000}});
}

System virtual_system(Requests requests, const Header& header,
                      const VirtualClockRunner::Commands& commands, Seconds timeout) {
  if (requests == Requests::counter) timed::require_settle(header);
  System system = reference_system(header);
  const Params params = workload_params(header);
  const std::string& reads = params.text("reads");
  using maelstrom::Reads;
  return maelstrom::host_virtually(std::move(system), timed::hosted_run(header, params, timeout),
                                   {.command = timed::program_in(commands, header),
                                    .requests = requests,
                                    .topology = params.text("topology"),
                                    .reads = reads == "lines"     ? Reads::lines
                                             : reads == "batches" ? Reads::batches
                                                                  : Reads::pieces,
                                    .init_delay_ms = params.whole("init-delay-ms"),
                                    .topology_delay_ms = params.whole("topology-delay-ms"),
                                    .measures_latency = !params["max-median-latency"].is_null() ||
                                                        !params["max-latency"].is_null()});
}

Protocol counter_row(const WorkloadKind& kind) {
  Protocol row = workload_row(kind);
  row.powers = {
      .rumors = false, .inputs = true, .check_input = [](const Field& input) { delta_in(input); }};
  row.promises = always({"counter"});
  row.own_properties = timed::settled_properties_named({"quiescence"});
  row.own_properties.push_back(
      {"counter", "after settling, each node reads the sum of the acknowledged additions",
       [](const RunFacts& facts) {
         return counter_monitor(facts.header.n, facts.header.settle.value_or(0));
       }});
  return row;
}

}  // namespace

std::vector<Parameter> workload_parameters(Requests requests) {
  const bool is_broadcast = requests == Requests::broadcast;
  std::vector<Parameter> all =
      timed::parameters(is_broadcast ? "partition" : timed::all_but_clock, 10'000);
  all.push_back(whole_parameter("rate", 10, 1, 1000, "writes in a period, which is a second"));
  all.push_back(choice_parameter("reads", {"lines", "batches", "pieces"},
                                 "how input is cut into a node's reads; a campaign varies it"));
  all.push_back(whole_parameter("init-delay-ms", 0, 0, 60'000,
                                "from a node's first start to `init`; a campaign varies it"));
  if (!is_broadcast) return all;
  all.push_back(whole_parameter("topology-delay-ms", 0, 0, 60'000,
                                "from `init_ok` to `topology`; a campaign varies it"));
  all.push_back(choice_parameter("topology",
                                 {"grid", "line", "tree", "tree2", "tree3", "tree4", "total"},
                                 "the neighbours that `topology` suggests; a campaign varies it"));
  for (const CostLimit& limit : cost_limits) {
    Parameter& budget = all.emplace_back(whole_parameter(
        limit.parameter, 0, 0, timed::most_ms, fmt::format("a budget of {}", limit.figure)));
    budget.preset = Value();
  }
  return all;
}

std::uint64_t values_in(Round rounds, const Params& params) {
  constexpr std::int64_t most_values = 10'000;
  const std::int64_t values =
      rounds / timed::pace_of(params).rounds_in(1000) * params.whole("rate");
  if (values > most_values) {
    throw InputError(fmt::format("--rate and --periods make {} broadcasts, past the limit of {}",
                                 values, most_values));
  }
  return values;
}

std::vector<Property> set_properties(const std::string& verb) {
  std::vector<Property> all{
      {"delivery",
       "in broadcast: every value that was acknowledged or read is in each node's last read",
       [verb](const RunFacts& facts) {
         const Header& header = facts.header;
         return with_checked_reads(
             header.settle
                 ? settled_delivery_monitor(header.n, pace_of(header), *header.settle, verb)
                 : delivery_monitor(header.n, pace_of(header)),
             header.n, facts.silence);
       }},
      {"integrity", "in broadcast: no read has a value that nobody broadcast",
       [](const RunFacts& facts) {
         return with_checked_reads(integrity_monitor(), facts.header.n, facts.silence);
       }}};
  std::ranges::copy(timed::settled_properties_named({"agreement", "quiescence"}),
                    std::back_inserter(all));
  return all;
}

Protocol workload_row(const WorkloadKind& kind) {
  const Requests requests = kind.requests;
  std::vector<ParameterFlag> flags = timed::flags();
  flags.push_back(
      {"--rate", "R", "writes in a second (default 10), which is twice Maelstrom's load", "rate"});
  const auto nemesis = [kind](const Header& header, Round rounds,
                              const std::shared_ptr<Choices>& choices) {
    return header.settle ? draw_run(kind, header, rounds, choices)
                         : draw_real_run(header, rounds, *choices);
  };
  return {
      .name = kind.name,
      .summary = kind.summary,
      .parameters = workload_parameters(requests),
      .most_processes = max_program_processes,
      .powers = {.numbered_rumors = true},
      .promises = always({"delivery", "integrity"}),
      .shape_tests = [requests](SearchSpace& space) { vary_runs(space, requests); },
      .test_work = 12'000'000,
      .director = Director{
          .rounds_per_period = [](const Header& header) { return pace_of(header).rounds_in(1000); },
          // The time that nodes wait for `init` and `topology` is no time to settle.
          .cast =
              [](Header& header, Choices&) {
                if (header.settle) *header.settle += start_up_rounds(workload_params(header));
              },
          .tactics = {{"nemesis", "the faults that --nemesis names", nemesis}},
          .run_n = 5,
          .run_periods = 3,
          .rounds_after =
              [](const Header& header) {
                return header.settle ? 0 : rounds_to_heal_and_settle(header);
              }},
      .flags = std::move(flags),
      .faults_flag = "--nemesis",
      .remarks = remarks_on,
      .virtual_clock = VirtualClockRunner{.fit_header =
                                              [](Header& header, const auto&) {
                                                timed::fit_header(header, workload_params(header));
                                              },
                                          .system_of = std::bind_front(virtual_system, requests)},
  };
}

}  // namespace hearsay::broadcast

hearsay::Protocol hearsay::g_set_row() {
  Protocol row = broadcast::workload_row(
      {"g-set", "Maelstrom's grow-only set, for nodes that were written for it",
       maelstrom::Requests::g_set});
  row.own_properties = broadcast::set_properties("add");
  return row;
}

hearsay::Protocol hearsay::g_counter_row() {
  return broadcast::counter_row({"g-counter",
                                 "Maelstrom's grow-only counter, likewise",
                                 maelstrom::Requests::counter,
                                 {{0, 4}}});
}

hearsay::Protocol hearsay::pn_counter_row() {
  return broadcast::counter_row({"pn-counter",
                                 "Maelstrom's counter that also goes down, likewise",
                                 maelstrom::Requests::counter,
                                 {{-5, 4}}});
}
