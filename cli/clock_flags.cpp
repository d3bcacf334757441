#include "cli/clock_flags.hpp"

#include <algorithm>
#include <filesystem>
#include <mutex>

#include <fmt/core.h>

#include "catalog/wall_clock.hpp"
#include "cli/shared_flags.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/sandbox/host.hpp"

namespace hearsay::cli {

std::vector<Flag> clock_flags() {
  std::vector<Flag> flags{
      {"--clock", "virtual|real",
       "For programs with timers (default: virtual, where the machine allows it)"}};
  for (const Protocol& protocol : protocols()) {
    if (!protocol.virtual_clock) continue;
    for (const auto& [name, help] : protocol.virtual_clock->command_flags) {
      flags.push_back({name, "CMD", protocol.name + ": " + help});
    }
  }
  return flags;
}

std::vector<std::string> command_flag_names() {
  std::vector<std::string> names;
  for (const Flag& flag : clock_flags()) {
    if (flag.name != "--clock") names.push_back(flag.name);
  }
  return names;
}

bool is_on_real_clock(const Arguments& arguments, const Protocol& protocol) {
  if (!protocol.virtual_clock) return false;
  const std::string clock = arguments.text("--clock").value_or("virtual");
  if (clock != "virtual" && clock != "real")
    throw InputError(unknown_name("clock", clock, {"virtual", "real"}));
  if (clock == "virtual" && !sandbox::why_unavailable()) return false;
  if (!protocol.wall_clock) {
    throw InputError(fmt::format(
        "{} runs only on the virtual clock{}", protocol.name,
        clock == "real" ? "" : ", which does not work here: " + *sandbox::why_unavailable()));
  }
  if (clock == "real") return true;
  if (arguments.has("--clock")) {
    throw InputError("the virtual clock does not work here: " + *sandbox::why_unavailable());
  }
  static std::once_flag warned;
  std::call_once(warned, [] {
    fmt::print(
        stderr,
        "hearsay: warning: the virtual clock does not work here ({}), so the real one is used\n",
        *sandbox::why_unavailable());
  });
  return true;
}

void refuse_foreign_clock_flags(const Arguments& arguments, const Protocol& protocol) {
  const VirtualClockRunner::Commands own = commands_from(arguments, protocol);
  for (const Flag& flag : clock_flags()) {
    const bool applies =
        flag.name == "--clock" ? protocol.virtual_clock.has_value() : own.contains(flag.name);
    if (arguments.has(flag.name) && !applies)
      throw InputError(fmt::format("{} is not for {}", flag.name, protocol.name));
  }
}

VirtualClockRunner::Commands commands_from(const Arguments& arguments, const Protocol& protocol) {
  VirtualClockRunner::Commands commands;
  if (!protocol.virtual_clock) return commands;
  for (const auto& [flag, help] : protocol.virtual_clock->command_flags) {
    if (const auto command = command_of(arguments, flag)) commands[flag] = *command;
  }
  if (const auto command = command_of(arguments, "--exec")) {
    commands["--exec"] = *command;
  } else if (protocol.wall_clock) {
    commands["--exec"] = fmt::format(
        "exec {} node {}", shell_word(std::filesystem::read_symlink("/proc/self/exe").string()),
        protocol.name);
  }
  return commands;
}

System timed_system(const Arguments& arguments, const Header& header, Seconds timeout) {
  const Protocol& protocol = protocol_named(header.protocol);
  const VirtualClockRunner::Commands commands = commands_from(arguments, protocol);
  if (!is_on_real_clock(arguments, protocol))
    return protocol.virtual_clock->system_of(header, commands, timeout);
  return protocol.wall_clock->system_of(header, commands.at("--exec"), timeout);
}

}  // namespace hearsay::cli
