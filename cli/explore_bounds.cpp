#include "cli/explore_bounds.hpp"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "cli/clock_flags.hpp"
#include "cli/fault_flags.hpp"
#include "cli/file_flags.hpp"
#include "cli/graph_flag.hpp"
#include "cli/shared_flags.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"

namespace hearsay::cli {
namespace {

constexpr std::uint64_t most_explored_periods = 100'000;
constexpr std::uint64_t most_explored_events = 1000;
constexpr Round rounds_without_rumors = 8;

// Refuses a bound on something that the adversary was not given.
std::size_t bound_from(const Arguments& arguments, std::string_view flag, bool applies,
                       std::string_view needs, std::size_t usual) {
  if (!applies && arguments.has(flag)) throw InputError(fmt::format("{} needs {}", flag, needs));
  return applies ? arguments.number(flag, 1, most_explored_events).value_or(usual) : 0;
}

void add_faults(const Arguments& arguments, const Protocol& protocol, explore::Bounds& bounds) {
  const std::optional<FaultOptions> options =
      fault_options_from(arguments, protocol, bounds.header, {FaultKind::crash});
  if (options) {
    bounds.nemesis = options->kinds;
    if (std::erase(bounds.nemesis, FaultKind::crash) == 0 && !arguments.has("--crashes")) {
      bounds.crashes = 0;
    }
    bounds.input_patterns = options->inputs;
    // With rumors, the rounds in which crashes come without these flags.
    const Round usual = bounds.rumors > 0
                            ? bounds.last_injection + static_cast<Round>(bounds.deadlines.most) + 3
                            : rounds_without_rumors;
    bounds.rounds = static_cast<Round>(arguments.number("--rounds", 1, max_round).value_or(usual));
  }
  constexpr std::string_view other_fault = "--nemesis with a fault other than crash";
  const bool has_faults = !bounds.nemesis.empty();
  bounds.faults = bound_from(arguments, "--max-faults", has_faults, other_fault, 1);
  bounds.fault_length = static_cast<std::uint32_t>(
      bound_from(arguments, "--fault-length", has_faults, other_fault, 2));
  bounds.inputs = bound_from(arguments, "--max-inputs", arguments.has("--input"), "--input", 1);
}

// Those of `test`, but that the stretch with faults has one length, and no program chooses them.
std::vector<Flag> bounded_fault_flags() {
  std::vector<Flag> flags = fault_flags();
  std::erase_if(flags, [](const Flag& flag) { return flag.name == "--adversary-exec"; });
  for (Flag& flag : flags) {
    if (flag.name == "--settle") flag.help = "Rounds without faults at the end (default 150)";
    if (flag.name != "--rounds") continue;
    flag.value = "R";
    flag.help = "Faults and inputs start in the first R rounds (default: past the deadline, or 8)";
  }
  return joined(
      {flags,
       {{"--max-faults", "F", "The most faults other than crashes (default 1)"},
        {"--fault-length", "L", "The most rounds that one of them lasts (default 2; overlay: all)"},
        {"--max-inputs", "K", "The most inputs (default 1)"}}});
}

void refuse_unless(bool applies, const Arguments& arguments, const Protocol& protocol,
                   std::initializer_list<std::string_view> flags, std::string_view lacked) {
  for (const std::string_view flag : flags) {
    if (applies || !arguments.has(flag)) continue;
    throw InputError(
        fmt::format("{} has no {}, so {} does not apply", protocol.name, lacked, flag));
  }
}

ProcessId processes_from(const Arguments& arguments, const Header& header, std::uint64_t usual) {
  return static_cast<ProcessId>(
      arguments.number("--n", 1, most_processes(arguments, header)).value_or(usual));
}

void add_rumors(const Arguments& arguments, const Protocol& protocol, explore::Bounds& bounds) {
  const std::vector<std::uint64_t> sizes = test_space(bounds.header).possible_sizes;
  const auto small = std::ranges::lower_bound(sizes, 3);
  bounds.header.n = processes_from(arguments, bounds.header, small != sizes.end() ? *small : 3);
  bounds.rumors = arguments.number("--rumors", protocol.powers.inputs ? 0 : 1, most_explored_events)
                      .value_or(1);
  bounds.crashes = arguments.number("--crashes", 0, most_explored_events).value_or(1);
  bounds.last_injection =
      static_cast<Round>(arguments.number("--last-injection", 0, max_round).value_or(0));
  const auto usual = static_cast<std::uint64_t>(protocol.run_deadline);
  bounds.deadlines = range_from(arguments, "--deadline", max_round).value_or(Range{usual, usual});
  add_faults(arguments, protocol, bounds);
}

void add_small_parameters(const ExploreSpace& space, Header& header) {
  for (const std::string& name : space.unused_parameters) {
    if (header.params.find(name) == nullptr) continue;
    throw InputError(
        fmt::format("the parameter {} steers what `test` and `run` draw; explore has bounds in its "
                    "place, such as --max-roles, --max-faults and --graph",
                    name));
  }
  for (const auto& [name, value] : space.params) {
    if (header.params.find(name) == nullptr) header.params.set(name, value);
  }
}

void narrow_roles(const Arguments& arguments, const Protocol& protocol, explore::Bounds& bounds) {
  bounds.roles = arguments.number("--max-roles", 0, most_explored_events).value_or(bounds.roles);
  if (!arguments.has("--roles")) return;
  const std::vector<std::string> names = arguments.list("--roles");
  for (const std::string& name : names) {
    if (std::ranges::count(protocol.roles, name) == 0) {
      throw InputError(unknown_name("role", name, protocol.roles));
    }
  }
  std::erase_if(bounds.possible_roles,
                [&](const Role& role) { return std::ranges::count(names, role.name) == 0; });
}

void add_orders(const Arguments& arguments, const Protocol& protocol, explore::Bounds& bounds) {
  if (arguments.has("--input")) bounds.input_patterns = inputs_from(arguments);
  for (const Value& input : bounds.input_patterns) {
    try {
      if (protocol.powers.check_input != nullptr) protocol.powers.check_input(Field(input));
    } catch (const Malformed& error) {
      throw InputError(fmt::format("--input means nothing to {}: {}", protocol.name, error.what()));
    }
  }
  bounds.inputs = arguments.number("--max-inputs", 0, most_explored_events).value_or(1);
}

void add_periods(const Arguments& arguments, const Protocol& protocol, const Director& director,
                 const ExploreSpace& space, explore::Bounds& bounds) {
  const Powers& powers = protocol.powers;
  refuse_unless(false, arguments, protocol, {"--last-injection"}, "rumors");
  refuse_unless(false, arguments, protocol, {"--crashes"}, "crashes");
  refuse_unless(false, arguments, protocol, {"--nemesis", "--rounds", "--settle"},
                "faults but its own, in all of its --periods");
  refuse_unless(powers.drops || powers.pauses, arguments, protocol, {"--max-faults"},
                "losses or pauses");
  refuse_unless(powers.pauses, arguments, protocol, {"--fault-length"}, "pauses");
  refuse_unless(powers.inputs, arguments, protocol, {"--input", "--max-inputs"}, "inputs");

  Header& header = bounds.header;
  add_small_parameters(space, header);
  const std::optional<GraphFlag> graph = GraphFlag::from(arguments, header);
  header.n = processes_from(arguments, header,
                            graph && !arguments.has("--n") ? graph->default_n() : space.n);
  if (graph) header.graph = graph->part_for(header).edges;
  bounds.rumors = 0;
  bounds.periods = arguments.number("--periods", 1, most_explored_periods).value_or(space.periods);
  bounds.rounds = director.rounds_in(bounds.periods, header);
  space.shape(bounds);

  narrow_roles(arguments, protocol, bounds);
  if (powers.inputs) add_orders(arguments, protocol, bounds);
  if (bounds.nemesis.empty()) return;
  bounds.faults = arguments.number("--max-faults", 0, most_explored_events).value_or(1);
  bounds.fault_length = static_cast<std::uint32_t>(
      arguments.number("--fault-length", 1, most_explored_events).value_or(bounds.fault_length));
}

// For programs on the virtual clock, where a run settles and a round is a slice of time.
void add_timed_writes(const Arguments& arguments, const Protocol& protocol,
                      explore::Bounds& bounds) {
  refuse_unless(false, arguments, protocol, {"--input", "--max-inputs", "--periods"},
                "inputs or periods here");
  Header& header = bounds.header;
  header.n = processes_from(arguments, header, 3);
  bounds.rumors =
      std::ranges::count(header.require, "members") > 0 && header.params.find("writes") == nullptr
          ? 0
          : 1;
  bounds.last_injection =
      static_cast<Round>(arguments.number("--last-injection", 0, max_round).value_or(0));
  bounds.deadlines = {static_cast<std::uint64_t>(*header.settle),
                      static_cast<std::uint64_t>(*header.settle)};
  bounds.nemesis =
      fault_kinds_named(arguments.has("--nemesis") ? arguments.list("--nemesis")
                                                   : std::vector<std::string>{"partition"});
  const bool crashes = std::erase(bounds.nemesis, FaultKind::crash) > 0;
  bounds.crashes = arguments.number("--crashes", 0, most_explored_events).value_or(crashes ? 1 : 0);
  bounds.rounds = static_cast<Round>(
      arguments.number("--rounds", 1, max_round).value_or(bounds.last_injection + 3));
  const bool has_faults = !bounds.nemesis.empty();
  bounds.faults = bound_from(arguments, "--max-faults", has_faults, "--nemesis", 1);
  bounds.fault_length = static_cast<std::uint32_t>(
      bound_from(arguments, "--fault-length", has_faults, "--nemesis", 2));
}

void add_draws(const Arguments& arguments, explore::Bounds& bounds) {
  bounds.draws = arguments.number("--draws", 0, most_explored_events).value_or(0);
  if (bounds.draws == 0 && arguments.has("--draw-range")) {
    throw InputError("--draw-range needs --draws");
  }
  bounds.draw_range =
      arguments.number("--draw-range", 2, explore::widest_varied_draw).value_or(bounds.draw_range);
}

}  // namespace

std::vector<Flag> bound_flags() {
  return joined({
      {
          {"--n", "N", "Processes (default 3, or a small size that suits the protocol)"},
          {"--rumors", "R", "The most rumors (default 1); custom also takes 0"},
          {"--crashes", "C", "The most crashes and restarts, together (default 1)"},
          {"--deadline", "D|A..B", "Rounds in which a rumor is due (default: as for `run`)"},
          {"--last-injection", "T", "Rumors come in rounds 0 to T (default 0)"},
          {"--seeds", "K", "Also try the seeds after --seed, K in all (default 1)"},
          {"--draws", "K", "The most draws of the nodes that take another value (default 0)"},
          {"--draw-range", "W", "A draw among more values takes only its two ends (default 16)"},
          {"--periods", "P", "The length of a run of a protocol without rumors (default: a few)"},
          {"--roles", "A,B", "The roles that processes may have (default: all)", true},
          {"--max-roles", "K", "The most roles, of all processes together (default 1)"},
          GraphFlag::flag(),
      },
      graph_file_flags(),
      bounded_fault_flags(),
  });
}

explore::Bounds bounds_from(const Arguments& arguments) {
  const Protocol& protocol = protocol_named(*arguments.text("PROTOCOL"));
  if (is_on_real_clock(arguments, protocol)) {
    throw InputError(
        fmt::format("explore plays a run many times, and on the real clock no two are alike; use "
                    "`hearsay test {}`",
                    protocol.name));
  }
  if (!protocol.explore_space && !protocol.powers.rumors) {
    throw InputError(fmt::format(
        "explore has no bounds for the inputs of {0}; use `hearsay test {0}`", protocol.name));
  }
  explore::Bounds bounds{.header = header_from(arguments)};
  refuse_unless(!protocol.roles.empty(), arguments, protocol, {"--roles", "--max-roles"}, "roles");
  refuse_unless(protocol.takes_graph, arguments, protocol, {"--graph"}, "graph");
  if (protocol.director && protocol.explore_space) {
    add_periods(arguments, protocol, *protocol.director, *protocol.explore_space, bounds);
  } else if (protocol.virtual_clock) {
    add_timed_writes(arguments, protocol, bounds);
  } else {
    add_rumors(arguments, protocol, bounds);
  }
  const std::uint64_t later_seeds = std::numeric_limits<std::uint64_t>::max() - bounds.header.seed;
  bounds.seeds =
      arguments.number("--seeds", 1, std::min<std::uint64_t>(later_seeds, 999'999) + 1).value_or(1);
  add_draws(arguments, bounds);
  bounds.has_users_monitor = arguments.has("--monitor");
  return bounds;
}

}  // namespace hearsay::cli
