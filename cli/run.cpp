#include <algorithm>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/fault_flags.hpp"
#include "cli/file_flags.hpp"
#include "cli/graph_flag.hpp"
#include "cli/reporter.hpp"
#include "cli/run_progress.hpp"
#include "cli/shared_flags.hpp"
#include "harness/engine/adversaries/injector.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/memory_limit.hpp"
#include "harness/formats/io/named.hpp"
#include "harness/programs/program.hpp"
#include "harness/search/single_run.hpp"

namespace hearsay::cli {
namespace {

template <class Choice>
struct Option {
  std::string name;
  Choice choice;
};

template <class Choice>
void read_choice(const Arguments& arguments, std::string_view flag,
                 const std::vector<Option<Choice>>& options, Choice& chosen) {
  if (const auto text = arguments.text(flag)) {
    chosen = find_named(options, fmt::format("{} value", flag), *text).choice;
  }
}

LogOptions log_options(const Arguments& arguments) {
  LogOptions options{.columns = arguments.list("--columns"),
                     .time_unit = arguments.text("--time-unit").value_or(""),
                     .has_comments = arguments.has("--comments")};
  read_choice(arguments, "--date-order",
              {{"dmy", DateOrder::day_first}, {"mdy", DateOrder::month_first}}, options.date_order);
  read_choice(arguments, "--decimal",
              {{"point", DecimalMark::point}, {"comma", DecimalMark::comma}}, options.decimal_mark);
  read_choice(arguments, "--intervals", {{"up", Intervals::up}, {"down", Intervals::down}},
              options.intervals);
  return options;
}

void refuse_pointless_flags(const Arguments& arguments) {
  for (const auto& [flag, file] : {std::pair{"--rumors", "--workload"},
                                   {"--adversary", "--faults"},
                                   {"--rounds", "--workload"}}) {
    if (arguments.has(flag) && arguments.has(file)) {
      throw InputError(fmt::format("give either {} or {}, not both", flag, file));
    }
  }
  for (const auto& [flag, file] : {std::pair{"--tick", "--workload"},
                                   {"--columns", "--workload"},
                                   {"--intervals", "--faults"}}) {
    if (arguments.has(flag) && !arguments.has(file)) {
      throw InputError(fmt::format("{} is about {}, which is not given", flag, file));
    }
  }
}

SingleRun single_run_from(const Arguments& arguments, Header header,
                          const std::optional<GraphFlag>& graph) {
  SingleRun single{.header = std::move(header)};
  const Protocol& protocol = protocol_named(single.header.protocol);
  single.deadline = static_cast<Round>(
      arguments.number("--deadline", 1, max_round).value_or(protocol.run_deadline));
  single.rumors = arguments.number("--rumors", 0, most_generated_rumors).value_or(single.rumors);
  single.faults_pause = !protocol.powers.crashes;
  if (arguments.has("--faults") && !protocol.powers.pauses && !protocol.powers.crashes) {
    throw InputError(
        fmt::format("--faults does not apply: no process of {} goes down", protocol.name));
  }
  single.fault_options = fault_options_from(arguments, protocol, single.header, {});
  if (single.fault_options && arguments.has("--faults")) {
    if (std::ranges::any_of(single.fault_options->kinds,
                            [](FaultKind kind) { return kind <= FaultKind::pause; })) {
      throw InputError(
          "--faults says when processes go down, so --nemesis cannot have crash or pause");
    }
    single.fault_options->keeps_named_adversary = true;
  }
  std::uint64_t n = 8;
  if (const std::optional<Director>& director = protocol.director) {
    single.director = &*director;
    single.periods = arguments.number("--periods", 1, max_round).value_or(director->run_periods);
    single.adversary = director->tactics.front().name;
    if (!arguments.has("--exec") || director->run_n <= max_program_processes) n = director->run_n;
  }
  single.adversary = arguments.text("--adversary").value_or(single.adversary);

  const std::optional<std::uint64_t> chosen_n =
      arguments.number("--n", 1, most_processes(arguments, single.header));
  const LogOptions options = log_options(arguments);
  if (const auto path = arguments.text("--workload")) {
    single.workload =
        read_workload(*path, arguments.number("--tick", 1, max_round).value_or(3600), options);
    print_file_warnings(single.workload->warnings);
    n = single.workload->names.size();
    if (chosen_n && *chosen_n < n) {
      throw InputError(fmt::format("--n is {}, but {} names {} people", *chosen_n, *path, n));
    }
  }
  if (graph && !chosen_n) n = graph->default_n();
  single.header.n = static_cast<ProcessId>(chosen_n.value_or(n));
  if (const auto path = arguments.text("--faults")) single.faults = read_faults(*path, options);
  if (single.faults) print_file_warnings(single.faults->warnings);
  return single;
}

std::vector<std::string> who_is_who(const std::vector<std::string>& names, std::string_view where,
                                    const Report& report) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> notes;
  const Judged* violated = report.first_violated();
  if (violated == nullptr) return notes;
  for (const ProcessId node : violated->finding.violation->nodes) {
    if (node >= names.size() || notes.size() == most_named) continue;
    notes.push_back(
        fmt::format("Process {} is {} in the {}.", node, in_quotes(names[node]), where));
  }
  return notes;
}

Exit run_once(const Arguments& arguments) {
  refuse_pointless_flags(arguments);
  const Header header = header_from(arguments);
  const std::optional<GraphFlag> graph = GraphFlag::from(arguments, header);
  SingleRun single = single_run_from(arguments, header, graph);
  std::vector<std::string> names;
  if (single.workload) names = single.workload->names;
  if (graph) {
    Graph part = graph->part_for(single.header);
    single.header.graph = std::move(part.edges);
    names = std::move(part.names);
  }
  const SystemFactory systems = systems_from(arguments);
  Reporter reporter(arguments, systems);
  std::optional<OutputFile> exported;
  if (const auto path = arguments.text("--export")) {
    if (single.director == nullptr || !single.director->survey) {
      throw InputError(fmt::format("{} builds no overlay to --export", header.protocol));
    }
    exported.emplace(*path);
  }
  Surveyed surveyed;
  Outcome outcome = [&] {
    ProgressLine line;
    RunProgress progress(line, rounds_expected(single), memory_limit());
    RunOptions options = reporter.run_options();
    options.onlooker = &progress;
    return run_single(systems, single, options, &surveyed);
  }();
  if (exported && !surveyed.measures.is_null()) {
    write_graphml(surveyed.drawing, names, *exported);
  } else if (exported) {
    surveyed.text += surveyed.text.empty() ? "Nothing was exported." : " Nothing was exported.";
  }
  if (graph) {
    outcome.report.stats["graph_nodes"] = graph->whole().nodes();
    outcome.report.stats["graph_edges"] = graph->whole().edges.size();
  }
  return reporter.finish(outcome, who_is_who(names, graph ? "graph" : "log", outcome.report),
                         surveyed);
}

}  // namespace

Command run_command() {
  return {
      .name = "run",
      .summary = "Play one run, from an adversary or from your logs",
      .flags = joined({
          protocol_flags(),
          {
              {"--n", "N", "Processes (default: 8, or the people in the workload or graph)"},
              {"--deadline", "D", "Rounds in which each rumor is due (default: 64 for congos)"},
              {"--rumors", "R", "Rumors drawn from the seed (default 4)"},
              {"--periods", "P", "The length of the run, for a protocol without rumors"},
              {"--adversary", "NAME", "Who crashes and restarts processes (default: none)"},
              {"--workload", "FILE", "Rumors from a log of sender, recipient and time"},
              {"--faults", "FILE",
               "Crashes and restarts from a log of machines' up and down times"},
              GraphFlag::flag(),
              {"--export", "FILE", "Write the overlay at the end of the run as GraphML"},
              {"--tick", "SECONDS", "The length of a round in the workload (default 3600)"},
              {"--columns", "S,R,T", "The workload's columns, by heading or by number from 1"},
              {"--date-order", "dmy|mdy", "Day or month first, where no date in a log settles it"},
              {"--decimal", "point|comma", "The decimal mark, where no number in a log settles it"},
              {"--time-unit", "UNIT", "Of times that are numbers: ns, us, ms, s, min, h or days"},
              {"--intervals", "up|down", "What a machine is from start to end, in the fault log"},
          },
          graph_file_flags(),
          fault_flags(),
          parameter_flags(),
          exec_flags(),
          judging_flags(),
          recording_flags(),
          {strict_flag()},
          report_flags(),
      }),
      .examples = {"hearsay run congos --n 64 --rumors 32 --adversary churn --trace run.jsonl",
                   "hearsay run congos --workload mail.csv --faults outages.json --deadline 64"},
      .run = run_once,
  };
}

}  // namespace hearsay::cli
