#include "cli/fault_flags.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include <fmt/core.h>

#include "cli/shared_flags.hpp"
#include "harness/engine/adversaries/fault_stretch.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/programs/hooks/adversary_program.hpp"

namespace hearsay::cli {
namespace {

constexpr std::uint64_t longest_stretch = 1'000'000'000;

// A protocol that takes any parameter would pass these on to its nodes, and nothing would be lost.
void warn_of_faults_as_parameters(const Header& header) {
  constexpr std::array<std::string_view, 12> starts{"loss",    "lossy",   "drop",    "delay",
                                                    "latency", "reorder", "dup",     "partition",
                                                    "crash",   "pause",   "nemesis", "fault"};
  for (const auto& [name, value] : *header.params.get<Value::Object>()) {
    const std::string lower = lower_case(name);
    if (std::ranges::none_of(starts,
                             [&](std::string_view start) { return lower.starts_with(start); }))
      continue;
    fmt::print(stderr,
               "hearsay: warning: --set {} only tells the nodes a parameter, and changes nothing "
               "in the network; faults come from --nemesis, such as --nemesis loss,delay\n",
               in_quotes(name));
  }
}

void refuse_unless_own(const Arguments& arguments, const Protocol& protocol) {
  for (const Flag& flag : fault_flags()) {
    if (!arguments.has(flag.name) ||
        std::ranges::count(protocol.flags, flag.name, &ParameterFlag::name) > 0)
      continue;
    throw InputError(
        fmt::format("{} is not for {}, whose runs have faults and a length of their own", flag.name,
                    protocol.name));
  }
}

}  // namespace

std::vector<Flag> fault_flags() {
  return {
      {"--nemesis", "A,B",
       "Faults: crash, pause, loss, partition, one-way, delay, duplicate, clock; all or none",
       true},
      {"--rounds", "R|A..B", "The length of the stretch with faults and inputs (default: a mix)"},
      {"--settle", "T",
       "Rounds without faults at the end (default 150); on timers, seconds (10; cluster: 60)"},
      {"--input", "JSON", R"(A value to hand to processes; "$unique" and "$node" are filled in)",
       true},
      {"--adversary-exec", "CMD", "A program that chooses the faults (see docs/monitors.md)"},
  };
}

std::vector<Value> inputs_from(const Arguments& arguments) {
  std::vector<Value> inputs;
  for (const std::string& text : arguments.all("--input")) {
    try {
      inputs.push_back(parse_json(text));
    } catch (const JsonError& error) {
      throw InputError(
          fmt::format("--input takes JSON, not {} ({})", in_quotes(text), error.what()));
    }
  }
  return inputs;
}

std::optional<FaultOptions> fault_options_from(const Arguments& arguments, const Protocol& protocol,
                                               Header& header, std::vector<FaultKind> usual) {
  if (protocol.director) {
    refuse_unless_own(arguments, protocol);
    return std::nullopt;
  }
  if (protocol.takes_any_parameter) warn_of_faults_as_parameters(header);
  if (arguments.has("--input") && !protocol.powers.inputs) {
    throw InputError(fmt::format("the nodes of {} take no --input", protocol.name));
  }
  const bool has_rumors = !protocol.powers.inputs || arguments.text("--rumors") != "0";
  const auto is_given = [&](const Flag& flag) { return arguments.has(flag.name); };
  if (has_rumors && !requires_settling(header) && std::ranges::none_of(fault_flags(), is_given)) {
    return std::nullopt;
  }

  FaultOptions options{.keeps_named_adversary = arguments.has("--adversary"),
                       .inputs = inputs_from(arguments)};
  if (arguments.has("--nemesis")) {
    options.kinds = fault_kinds_named(arguments.list("--nemesis"));
  } else if (!options.keeps_named_adversary && !arguments.has("--adversary-exec")) {
    options.kinds = std::move(usual);
  }
  if (const auto command = command_of(arguments, "--adversary-exec")) {
    options.adversary = [command = *command, timeout = timeout_from(arguments),
                         own = protocol.powers](const Header& drawn, Round rounds,
                                                const std::shared_ptr<Choices>&) {
      return make_adversary_program(command, timeout, powers_under(drawn, own), rounds);
    };
  }
  if (const auto rounds = range_from(arguments, "--rounds", longest_stretch))
    options.rounds = {*rounds};
  if (const auto settle = arguments.number("--settle", 1, longest_stretch))
    header.settle = static_cast<Round>(*settle);
  if (!has_rumors && header.require.empty()) {
    header.require = {"no-abort"};
    if (!arguments.has("--monitor")) {
      std::fputs(
          "hearsay: warning: without rumors only no-abort is judged; add --require members or "
          "--require convergence, or a --monitor\n",
          stderr);
    }
  }
  fit_header(header, options, has_rumors);
  return options;
}

Value settings_from(const Arguments& arguments) {
  Value settings;
  Value params;
  for (const std::string& setting : arguments.all("--set")) {
    const std::size_t equals = setting.find('=');
    params.set(setting.substr(0, equals), parse_setting(setting.substr(equals + 1)));
  }
  if (!params.is_null()) settings.set("params", params);
  if (arguments.has("--nemesis"))
    settings.set("nemesis", Value::array_of(arguments.list("--nemesis")));
  for (const char* name : {"rounds", "settle"}) {
    if (const auto text = arguments.text(std::string("--") + name))
      settings.set(name, parse_setting(*text));
  }
  if (arguments.has("--input")) settings.set("inputs", inputs_from(arguments));
  return settings;
}

}  // namespace hearsay::cli
