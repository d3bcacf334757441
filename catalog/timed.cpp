#include "catalog/timed.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/named.hpp"

namespace hearsay::timed {
namespace {

std::vector<FaultKind> kinds_listed(const std::string& text) {
  std::vector<std::string> names;
  std::istringstream stream(text + ',');
  for (std::string name; std::getline(stream, name, ',');) names.push_back(name);
  return fault_kinds_named(names, /*has_clocks=*/true);
}

bool lists_faults(const Value& value) {
  if (value.get<std::string>() == nullptr) return false;
  try {
    kinds_listed(*value.get<std::string>());
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::vector<Parameter> parameters(std::string_view usual_faults, std::int64_t usual_settle_ms) {
  Parameter interval = whole_parameter("nemesis-interval-ms", 1, 1, most_ms,
                                       "the mean length of a fault, and of the time between two");
  interval.preset = Value();
  return {
      {"nemesis", usual_faults, "the faults to draw",
       "none, all, or some of partition, loss, pause, crash, one-way, delay, duplicate and clock",
       lists_faults},
      whole_parameter("settle-ms", usual_settle_ms, 1, most_ms, "from the last fault to the end"),
      whole_parameter("round-ms", broadcast::Pace().round_ms, 1, 1000,
                      "a round, and so the latency of a message"),
      whole_parameter("start-spread-ms", 0, 0, 60'000,
                      "the latest that a process first starts; a campaign varies it"),
      interval};
}

std::vector<ParameterFlag> flags() {
  using Takes = ParameterFlag::Takes;
  return {{"--nemesis", "A,B", "the faults to draw", "nemesis", Takes::a_list},
          {"--settle", "T", "seconds from the last fault to the end", "settle-ms",
           Takes::seconds_as_ms},
          {"--latency", "MS", "of a message, and so the length of a round (default 10)", "round-ms",
           Takes::at_least_one},
          {"--nemesis-interval", "T", "mean seconds of a fault (default: a mix, up to 60)",
           "nemesis-interval-ms", Takes::seconds_as_ms}};
}

std::vector<FaultKind> fault_kinds_of(const Params& params) {
  return kinds_listed(params.text("nemesis"));
}

broadcast::Pace pace_of(const Params& params) { return {params.whole("round-ms")}; }

HostedRun hosted_run(const Header& header, const Params& params, Seconds timeout) {
  return {header, pace_of(params), timeout, params.whole("start-spread-ms")};
}

void vary_starts(SearchSpace& space) {
  space.varied.push_back({"start-spread-ms", {{}, {}, 200, 1000}});
}

void fit_header(Header& header, const Params& params) {
  header.format = 2;
  header.settle = pace_of(params).rounds_in(params.whole("settle-ms"));
  header.params.set("round-ms", params["round-ms"]);
}

TimedRun run_with_faults(const Params& params, Round rounds) {
  const broadcast::Pace pace = pace_of(params);
  TimedRun run{.faulty = rounds, .kinds = fault_kinds_of(params)};
  run.faults.scales = {
      pace.rounds_in(200), pace.rounds_in(1000), rounds / 2 + 1, rounds, 2 * rounds, 4 * rounds};
  if (!params["nemesis-interval-ms"].is_null()) {
    const Round cycle = 2 * pace.rounds_in(params.whole("nemesis-interval-ms"));
    constexpr Round most_episodes = 1000;
    run.faults = {{cycle}, static_cast<int>(std::min(rounds / cycle + 1, most_episodes))};
  }
  return run;
}

std::vector<Property> settled_properties_named(const std::vector<std::string>& names) {
  std::vector<Property> chosen;
  chosen.reserve(names.size());
  for (const std::string& name : names)
    chosen.push_back(find_named(settled_properties(), "property", name));
  return chosen;
}

void require_settle(const Header& header) {
  if (header.settle) return;
  throw InputError(fmt::format(
      R"(a run of {} needs "hearsay":2 and "settle", the rounds from its last event to its end)",
      header.protocol));
}

const std::string& program_in(const VirtualClockRunner::Commands& commands, const Header& header) {
  const auto found = commands.find("--exec");
  if (found != commands.end()) return found->second;
  throw InputError(fmt::format("{} has no reference to run; give your own program with --exec CMD",
                               header.protocol));
}

}  // namespace hearsay::timed
