#include <fmt/core.h>

#include "catalog/rows.hpp"
#include "catalog/timed.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/programs/program.hpp"
#include "harness/programs/server_node.hpp"
#include "spec/broadcast/monitors.hpp"
#include "spec/broadcast/reads.hpp"
#include "spec/cluster/commands.hpp"

namespace hearsay::cluster {
namespace {

using Commands = VirtualClockRunner::Commands;

std::vector<Parameter> parameters() {
  std::vector<Parameter> all = timed::parameters(timed::all_but_clock, 60'000);
  all.push_back(whole_parameter("writes", 0, 0, 1000, "the most values in a run; 8 with --write"));
  return all;
}

Params params_of(const Header& header) { return {parameters(), header.params}; }

std::vector<Property> properties() {
  std::vector<Property> all =
      timed::settled_properties_named({"members", "convergence", "agreement", "quiescence"});
  all.push_back({"delivery", "in cluster: every acknowledged value is in each server's last read",
                 [](const RunFacts& facts) {
                   const Header& header = facts.header;
                   return broadcast::with_checked_reads(
                       broadcast::settled_delivery_monitor(header.n,
                                                           timed::pace_of(params_of(header)),
                                                           header.settle.value_or(0), "store"),
                       header.n, facts.silence);
                 }});
  for (Property& property : all) {
    property.monitor = [make = property.monitor](const RunFacts& facts) {
      return with_working_commands(make(facts), facts.header.n);
    };
  }
  all.push_back({"integrity", "in cluster: no read has a value that nobody wrote",
                 [](const RunFacts&) { return broadcast::integrity_monitor(); }});
  return all;
}

void fit_header(Header& header, const Commands& commands) {
  timed::fit_header(header, params_of(header));
  const bool writes = commands.contains("--write");
  if (writes != commands.contains("--read")) throw InputError("--write and --read need each other");
  if (writes && header.params.find("writes") == nullptr) header.params.set("writes", 8);
  if (!header.require.empty()) return;
  if (writes) header.require = {"delivery", "integrity"};
  if (commands.contains("--members")) header.require.emplace_back("members");
  if (commands.contains("--state")) header.require.emplace_back("convergence");
}

System system_of(const Header& header, const Commands& commands, Seconds timeout) {
  timed::require_settle(header);
  const auto given = [&](std::string_view flag) {
    const auto found = commands.find(flag);
    return found != commands.end() ? std::optional(found->second) : std::nullopt;
  };
  for (const auto& [property, flag] : {std::pair{"members", "--members"},
                                       {"convergence", "--state"},
                                       {"delivery", "--write"},
                                       {"delivery", "--read"},
                                       {"integrity", "--read"},
                                       {"agreement", "--read"}}) {
    if (std::ranges::count(header.require, property) > 0 && !given(flag)) {
      throw InputError(fmt::format("the property {} needs {} CMD", property, flag));
    }
  }
  return host_servers(reference_system(header),
                      timed::hosted_run(header, params_of(header), timeout),
                      {timed::program_in(commands, header), given("--join"), given("--members"),
                       given("--write"), given("--read"), given("--state")});
}

std::unique_ptr<Adversary> nemesis(const Header& header, Round rounds,
                                   const std::shared_ptr<Choices>& choices) {
  const Params params = params_of(header);
  TimedRun run = timed::run_with_faults(params, rounds);
  const auto writes = static_cast<std::uint64_t>(params.whole("writes"));
  run.first_write = std::min(timed::pace_of(params).rounds_in(1000), rounds - 1);
  run.writing = rounds - run.first_write;
  run.aimed_writes = run.kinds.empty() ? 0 : writes / 2;
  run.writes = writes > 0 ? choices->within({1, writes - run.aimed_writes}) : 0;
  return make_timed_run(std::move(run), header, choices);
}

void settle_after_starts(Header& header, Choices& /*choices*/) {
  const Params params = params_of(header);
  if (header.settle)
    *header.settle += timed::pace_of(params).rounds_in(params.whole("start-spread-ms"));
}

Remarks remarks_on(const Report& report) {
  Remarks remarks;
  if (report.properties.size() == 1 && report.stats.contains("simulated_ms")) {
    remarks.warnings.emplace_back(
        "only no-abort is judged; the other properties need --members, --state, or --write and "
        "--read");
  }
  if (const auto failed = report.stats.find("failed_writes"); failed != report.stats.end()) {
    remarks.notes.push_back(
        fmt::format("--write failed for {}; such a value is owed only once a read has shown it.",
                    counted(failed->second, "value")));
  }
  if (const auto unjoined = report.stats.find("unjoined_runs"); unjoined != report.stats.end()) {
    remarks.notes.push_back(
        fmt::format("{} went unjudged, since a process stayed down and --join kept failing.",
                    counted(unjoined->second, "run")));
  }
  return remarks;
}

}  // namespace
}  // namespace hearsay::cluster

hearsay::Protocol hearsay::cluster_row() {
  return {
      .name = "cluster",
      .summary = "Ordinary servers with sockets, on a virtual clock and network",
      .parameters = cluster::parameters(),
      .most_processes = max_program_processes,
      .powers = {.numbered_rumors = true},
      .promises = always({"no-abort"}),
      .own_properties = cluster::properties(),
      .shape_tests =
          [](SearchSpace& space) {
            space.sizes = {{3, 3}, {3, 5}};
            space.periods = {{3, 10}, {10, 30}, {30, 60}};
            timed::vary_starts(space);
          },
      .test_work = 20'000'000,
      .director =
          Director{.rounds_per_period =
                       [](const Header& header) {
                         return timed::pace_of(cluster::params_of(header)).rounds_in(1000);
                       },
                   .cast = cluster::settle_after_starts,
                   .tactics = {{"nemesis", "the faults that --nemesis names", cluster::nemesis}},
                   .run_n = 3,
                   .run_periods = 20},
      .flags = timed::flags(),
      .faults_flag = "--nemesis",
      .remarks = cluster::remarks_on,
      .virtual_clock =
          VirtualClockRunner{
              {{"--join", "run after each start of a server, until it succeeds"},
               {"--members", "prints the names or addresses that a server takes to be alive"},
               {"--write", "stores $HEARSAY_VALUE; exit 0 acknowledges it"},
               {"--read", "prints all values that a server has"},
               {"--state", "prints what should end up the same on all servers"}},
              cluster::fit_header,
              cluster::system_of},
  };
}
