#include "cli/shared_flags.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "catalog/catalog.hpp"
#include "catalog/programs.hpp"
#include "cli/clock_flags.hpp"
#include "cli/fault_flags.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/named.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/programs/decoder.hpp"
#include "harness/programs/hooks/monitor_program.hpp"

namespace hearsay::cli {
namespace {

constexpr std::uint64_t any_number = std::numeric_limits<std::uint64_t>::max();

// Such a flag means something to other protocols too.
bool is_a_fault_flag(const ParameterFlag& flag) {
  return std::ranges::count(fault_flags(), flag.name, &Flag::name) > 0;
}

Value parameter_from(const Arguments& arguments, const ParameterFlag& flag) {
  if (flag.takes == ParameterFlag::Takes::seconds_as_ms) {
    return std::llround(arguments.duration(flag.name).value_or(Seconds()).count() * 1000);
  }
  if (flag.takes == ParameterFlag::Takes::at_least_one && arguments.text(flag.name) == "0")
    return 1;
  return parse_setting(fmt::to_string(fmt::join(arguments.list(flag.name), ",")));
}

// "broadcast, g-set".
std::string owners_of(const ParameterFlag& flag) {
  std::vector<std::string> names;
  for (const Protocol& protocol : protocols()) {
    if (std::ranges::count(protocol.flags, flag.name, &ParameterFlag::name) > 0)
      names.push_back(protocol.name);
  }
  return fmt::to_string(fmt::join(names, ", "));
}

void apply_parameter_flags(const Arguments& arguments, const Protocol& protocol, Header& header) {
  for (const Protocol& owner : protocols()) {
    for (const ParameterFlag& flag : owner.flags) {
      if (!arguments.has(flag.name)) continue;
      if (&owner == &protocol) {
        header.params.set(flag.parameter, parameter_from(arguments, flag));
      } else if (!is_a_fault_flag(flag) &&
                 std::ranges::count(protocol.flags, flag.name, &ParameterFlag::name) == 0) {
        throw InputError(
            fmt::format("{} is for {}, not for {}", flag.name, owners_of(flag), protocol.name));
      }
    }
  }
}

void refuse_flags_of_other_protocols(const Arguments& arguments, const Protocol& protocol) {
  if (!protocol.faults_flag.empty() && arguments.has("--faults")) {
    throw InputError(fmt::format("{} takes its faults from {}, not from --faults", protocol.name,
                                 protocol.faults_flag));
  }
  if (!protocol.director && arguments.has("--periods")) {
    throw InputError(fmt::format("{} has no periods; a run of it lasts until its last --deadline",
                                 protocol.name));
  }
  for (const std::string_view flag : {"--deadline", "--rumors", "--workload"}) {
    if (protocol.director && arguments.has(flag)) {
      throw InputError(fmt::format("{} has no rumors, so {} does not apply; give --periods",
                                   protocol.name, flag));
    }
  }
}

}  // namespace

std::vector<Flag> joined(std::initializer_list<std::vector<Flag>> groups) {
  std::vector<Flag> flags;
  for (const std::vector<Flag>& group : groups)
    flags.insert(flags.end(), group.begin(), group.end());
  return flags;
}

std::optional<Range> range_from(const Arguments& arguments, std::string_view flag,
                                std::uint64_t most) {
  const std::optional<std::string> text = arguments.text(flag);
  if (!text) return std::nullopt;
  const std::size_t dots = text->find("..");
  const std::uint64_t least = number_for(flag, text->substr(0, dots), 1, most);
  if (dots == std::string::npos) return Range{least, least};
  return Range{least, number_for(flag, text->substr(dots + 2), least, most)};
}

std::optional<std::string> command_of(const Arguments& arguments, std::string_view flag) {
  std::optional<std::string> command = arguments.text(flag);
  if (command && trimmed(*command).empty()) {
    throw InputError(fmt::format("{} takes a command, and this one is empty", flag));
  }
  return command;
}

Seconds timeout_from(const Arguments& arguments) {
  return arguments.duration("--timeout").value_or(WaitLimits().timeout);
}

std::vector<Flag> judging_flags() {
  return {
      {"--require", "P,Q", "Judge these properties in place of what the protocol promises", true},
      {"--monitor", "CMD", "Also judge the properties of a program (see docs/monitors.md)"},
      {"--max-messages", "M", "Also judge `budget`: no round has more than M messages"},
      {"--coalition", "K", "Judge confidentiality against K outsiders together (default: tau)"},
  };
}

void apply_judging_flags(const Arguments& arguments, Header& header) {
  if (arguments.has("--require")) header.require = arguments.list("--require");
  if (const auto most = arguments.number("--max-messages", 0, any_number))
    header.max_messages = most;
  if (const auto size = arguments.number("--coalition", 1, max_processes)) {
    header.coalition = static_cast<std::uint32_t>(*size);
  }
}

std::vector<Flag> protocol_flags() {
  return {
      {"PROTOCOL", "", "See `hearsay list`"},
      {"--seed", "S", "The same seed gives the same result (default 0)"},
      {"--set", "NAME=VALUE", "Fix one of the protocol's parameters", true},
  };
}

std::vector<Flag> parameter_flags() {
  std::vector<Flag> flags;
  for (const Protocol& protocol : protocols()) {
    for (const ParameterFlag& flag : protocol.flags) {
      if (is_a_fault_flag(flag) || std::ranges::count(flags, flag.name, &Flag::name) > 0) continue;
      flags.push_back({flag.name, flag.value, owners_of(flag) + ": " + flag.help,
                       flag.takes == ParameterFlag::Takes::a_list});
    }
  }
  flags.push_back({.name = "--node-count",
                   .value = "N",
                   .help = "Maelstrom's name for --n",
                   .stands_for = "--n"});
  flags.push_back({.name = "--time-limit",
                   .value = "T",
                   .help = "Maelstrom's name for --periods: the seconds with writes",
                   .stands_for = "--periods"});
  return flags;
}

Header header_from(const Arguments& arguments) {
  const Protocol& protocol = protocol_named(*arguments.text("PROTOCOL"));
  Header header{.protocol = protocol.name,
                .seed = arguments.number("--seed", 0, any_number).value_or(0)};
  for (const std::string& setting : arguments.all("--set"))
    apply_setting(protocol, setting, header);
  apply_judging_flags(arguments, header);
  apply_parameter_flags(arguments, protocol, header);
  refuse_flags_of_other_protocols(arguments, protocol);
  if (protocol.virtual_clock && !is_on_real_clock(arguments, protocol)) {
    protocol.virtual_clock->fit_header(header, commands_from(arguments, protocol));
  }
  return header;
}

std::vector<Flag> exec_flags() {
  return joined({{{"--exec", "CMD", "Run CMD through sh -c as each process (see docs/wire.md)"},
                  {.name = "--bin",
                   .value = "FILE",
                   .help = "As in Maelstrom: --exec with this program and no arguments",
                   .stands_for = "--exec",
                   .convert =
                       [](const std::string& path) {
                         return shell_word(path.find('/') == std::string::npos ? "./" + path
                                                                               : path);
                       }}},
                 clock_flags(),
                 decoding_flags()});
}

SystemFactory systems_from(const Arguments& arguments) {
  const std::optional<std::string> command = command_of(arguments, "--exec");
  const Seconds timeout = timeout_from(arguments);
  const SystemFactory stepped =
      command ? program_systems(Program(*command, timeout)) : reference_system;
  const bool has_clock_flags = std::ranges::any_of(
      clock_flags(), [&](const Flag& flag) { return arguments.has(flag.name); });
  return with_judging_programs(arguments, [=](const Header& header) {
    const Protocol& protocol = protocol_named(header.protocol);
    if (has_clock_flags) refuse_foreign_clock_flags(arguments, protocol);
    return protocol.virtual_clock ? timed_system(arguments, header, timeout) : stepped(header);
  });
}

ProcessId most_processes(const Arguments& arguments, const Header& header) {
  return std::min(protocol_named(header.protocol).most_processes,
                  arguments.has("--exec") ? max_program_processes : max_processes);
}

std::vector<Flag> decoding_flags() {
  return {{"--decode", "CMD", "Turns bodies into pieces, for an encoding that hearsay cannot read"},
          {"--timeout", "T", "Seconds that a program may take for one answer (default 10)"}};
}

SystemFactory with_judging_programs(const Arguments& arguments, SystemFactory systems) {
  const Seconds timeout = timeout_from(arguments);
  if (const auto command = command_of(arguments, "--decode")) {
    systems = with_decoder(std::move(systems), *command, timeout);
  }
  if (const auto command = command_of(arguments, "--monitor")) {
    systems = with_monitor(std::move(systems), *command, timeout, [](const Header& header) {
      return names_of(properties_of(protocol_named(header.protocol)));
    });
  }
  return systems;
}

}  // namespace hearsay::cli
