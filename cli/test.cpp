#include "cli/test.hpp"

#include <algorithm>
#include <limits>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "catalog/wall_clock.hpp"
#include "cli/clock_flags.hpp"
#include "cli/commands.hpp"
#include "cli/fault_flags.hpp"
#include "cli/file_flags.hpp"
#include "cli/graph_flag.hpp"
#include "cli/progress.hpp"
#include "cli/reporter.hpp"
#include "cli/shards.hpp"
#include "cli/shared_flags.hpp"
#include "harness/engine/adversaries/injector.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/search/campaign.hpp"

namespace hearsay::cli {
namespace {

constexpr unsigned most_jobs = 1024;

// In place of a menu.
void read_range(const Arguments& arguments, std::string_view flag, std::uint64_t most,
                std::vector<Range>& menu) {
  if (const std::optional<Range> range = range_from(arguments, flag, most)) menu = {*range};
}

// Shrinks and saves the culprit; or, if there is none, makes sure that programs repeat themselves.
Result follow_up(const CampaignResult& found, const Header& header, const CampaignLimits& limits,
                 Reporter& reporter) {
  Result result{.protocol = header.protocol, .report = found.report};
  if (found.culprit && found.report.verdict() == Verdict::violated) {
    reporter.add_counterexample(*found.culprit, header.params, result);
  } else if (found.culprit) {
    reporter.add_unjudged_run(*found.culprit, result);
  } else if (found.sample && !found.report.cut_short) {
    reporter.check_determinism(*found.sample, result);
    if (limits.work && !found.sample->backstage->is_reusable &&
        found.sample->backstage->round_ms == 0) {
      result.notes.emplace_back(
          "The runs are few, since each had to start its processes. For many more, answer init "
          "with\n\"reusable\":true (see docs/wire.md), or give --time.");
    }
  }
  return result;
}

Result search_on_wall_clock(const WallClockRunner& runner, const Arguments& arguments,
                            const SystemFactory& systems, const SearchSpace& space,
                            const CampaignLimits& limits, Reporter& reporter) {
  ProgressLine progress;
  auto [found, repeated, notes] = runner.search(
      systems, space, limits, arguments.has("--jobs") ? std::optional(limits.jobs) : std::nullopt,
      [&](std::string_view text) { progress.show(std::string(text)); });
  Result result{.protocol = space.header.protocol, .report = found.report};
  result.notes = std::move(notes);
  if (found.culprit && found.report.verdict() == Verdict::violated) {
    reporter.add_repeated(*found.culprit, std::move(repeated), result);
  } else if (found.culprit) {
    reporter.add_unjudged_run(*found.culprit, result);
  }
  return result;
}

}  // namespace

SearchSpace space_from(const Arguments& arguments) {
  SearchSpace space = test_space(header_from(arguments));
  read_range(arguments, "--n", most_processes(arguments, space.header), space.sizes);
  if (arguments.has("--n")) space.set_sizes(space.sizes.front());
  if (const std::optional<GraphFlag> graph = GraphFlag::from(arguments, space.header)) {
    if (!arguments.has("--n")) space.sizes = {{graph->default_n(), graph->default_n()}};
    graph->check_size(space.sizes.front().least);
    graph->check_size(space.sizes.back().most);
    space.add_graph = [graph](Header& header) { header.graph = graph->part_for(header).edges; };
  }
  read_range(arguments, "--deadline", max_round, space.deadlines);
  space.faults = fault_options_from(arguments, protocol_named(space.header.protocol), space.header,
                                    {FaultKind::crash});
  if (space.faults && arguments.text("--rumors") == "0" &&
      protocol_named(space.header.protocol).powers.inputs) {
    space.rumors = {{0, 0}};
  } else {
    read_range(arguments, "--rumors", most_generated_rumors, space.rumors);
  }
  if (arguments.has("--adversary")) space.adversaries = arguments.list("--adversary");
  read_range(arguments, "--periods", max_round, space.periods);
  for (const std::string& name : space.adversaries) adversary_named(name, space.director);
  return space;
}

CampaignLimits limits_from(const Arguments& arguments, const Protocol& protocol) {
  const unsigned cores = std::clamp(std::thread::hardware_concurrency(), 1U, most_jobs);
  CampaignLimits limits{
      .runs = arguments.number("--runs", 1, std::numeric_limits<std::int64_t>::max()),
      .time = arguments.duration("--time"),
      .jobs = static_cast<unsigned>(arguments.number("--jobs", 1, most_jobs).value_or(cores))};
  if (!limits.runs && !limits.time) limits.work = protocol.test_work;
  // Each run starts a process, which its work does not count.
  if (limits.work && arguments.has("--adversary-exec")) limits.runs = 200;
  return limits;
}

Exit play_campaign(const Arguments& arguments, const SystemFactory& systems, Reporter& reporter) {
  const SearchSpace space = space_from(arguments);
  const Protocol& protocol = protocol_named(space.header.protocol);
  CampaignLimits limits = limits_from(arguments, protocol);
  if (is_on_real_clock(arguments, protocol)) {
    refuse_shard_flags(arguments, protocol.name + " on the real clock");
    return reporter.finish(
        search_on_wall_clock(*protocol.wall_clock, arguments, systems, space, limits, reporter));
  }
  std::optional<Checkpointer> checkpointer = Checkpointer::from(arguments, limits);
  Tally so_far;
  if (checkpointer) {
    reporter.keep_at(checkpointer->trace_path());
    if (checkpointer->checkpoint().is_finished) return checkpointer->tell_again(reporter);
    limits.shard = checkpointer->checkpoint().shard;
    so_far = checkpointer->checkpoint().tally;
  }

  std::optional<ProgressLine> progress(std::in_place);
  const auto on_progress = [&](const Tally& tally) {
    if (checkpointer) checkpointer->note(tally);
    if (!progress->is_due()) return;
    const Report& sum = tally.report;
    progress->show(fmt::format("{}, {}, {}", counted(sum.runs, "run"),
                               counted(sum.stats.at("rumors"), "rumor"),
                               counted(sum.total_messages, "message")));
  };
  const CampaignResult found = run_campaign(systems, space, limits, on_progress, so_far);
  if (found.report.verdict() == Verdict::violated) {
    progress->show(fmt::format("shrinking the violation in run {}", found.culprit_number));
  }
  Result result = follow_up(found, space.header, limits, reporter);
  progress.reset();
  return checkpointer ? checkpointer->finish(std::move(result), found.culprit_number, reporter)
                      : reporter.finish(std::move(result));
}

std::vector<Flag> campaign_flags() {
  return joined({
      protocol_flags(),
      {
          {"--n", "N|A..B", "Processes (default: a mix of small systems)"},
          {"--deadline", "D|A..B", "Rounds in which a rumor is due (default: a mix)"},
          {"--rumors", "R|A..B", "Rumors in a run (default: a mix); custom also takes 0"},
          {"--periods", "P|A..B",
           "The length of a run, for a protocol without rumors (default: a mix)"},
          GraphFlag::flag(),
          {"--adversary", "A,B", "Use only these adversaries", true},
          {"--runs", "N",
           "Stop after N runs (default: a fixed amount of work, some ten seconds for a reference)"},
          {"--time", "T", "Stop after T seconds, or 10m, or 2h"},
          {"-j,--jobs", "N", "Threads; the result does not depend on it (default: all cores)"},
          {"--out", "FILE", "The counterexample (default: hearsay-out/PROTOCOL-PROPERTY.jsonl)"},
      },
      fault_flags(),
      graph_file_flags(),
      exec_flags(),
      judging_flags(),
      report_flags(),
  });
}

Command test_command() {
  return {
      .name = "test",
      .summary = "Play many adversarial runs, and shrink the first violation",
      .flags = joined(
          {campaign_flags(),
           shard_flags(),
           parameter_flags(),
           {{"--maximize", "messages", "Search for the costliest round, at one --n and --deadline"},
            {"--destinations", "K", "Of each rumor, under --maximize (default 32)"}}}),
      .examples = {"hearsay test congos", "hearsay test epidemic --require confidentiality",
                   "hearsay test custom --exec 'python3 node.py'",
                   "hearsay test custom --exec ./swim --rumors 0 --nemesis all --require members",
                   "hearsay test broadcast --exec ./maelstrom-broadcast --nemesis partition,pause",
                   "hearsay test cluster --exec ./server --members ./list-members",
                   "hearsay test congos --n 8..32 --deadline 128 --set c=0.5 --time 10m",
                   "hearsay test congos --runs 5000 --seed 7 --junit report.xml",
                   "hearsay test congos --runs 1000000 --shard 3/16 --checkpoint shards --resume",
                   "hearsay test epidemic --maximize messages --n 256 --deadline 16"},
      .run =
          [](const Arguments& arguments) {
            const SystemFactory systems = systems_from(arguments);
            Reporter reporter(arguments, systems);
            if (arguments.has("--maximize")) {
              refuse_shard_flags(arguments, "--maximize");
              for (const Flag& flag : joined({fault_flags(), {{"--monitor"}}})) {
                if (arguments.has(flag.name)) throw InputError("--maximize takes no " + flag.name);
              }
              return maximize(arguments, systems, reporter);
            }
            if (arguments.has("--destinations")) {
              throw InputError("--destinations is about --maximize, which is not given");
            }
            return play_campaign(arguments, systems, reporter);
          },
  };
}

}  // namespace hearsay::cli
