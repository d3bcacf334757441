// The only file that includes CLI11, which is slow to compile.
#include "cli/command.hpp"

#include <algorithm>
#include <charconv>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cli/outputs.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/output_file.hpp"
#include "harness/formats/io/text.hpp"

namespace hearsay::cli {
namespace {

void declare(CLI::App& app, const Command& command) {
  app.allow_extras();  // so that the complaint about them can make a suggestion
  app.require_subcommand(0, 1);
  app.footer(command.examples.empty()
                 ? ""
                 : fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  ")));
  for (const Flag& flag : command.flags) {
    if (!flag.is_positional() && flag.value.empty()) {
      app.add_flag(flag.name)->description(flag.help)->disable_flag_override();
      continue;
    }
    CLI::Option* option = app.add_option(flag.name)->description(flag.help)->type_name(flag.value);
    if (flag.repeatable) option->take_all();
  }
  for (const Command& sub : command.subcommands) {
    declare(*app.add_subcommand(sub.name, sub.summary), sub);
  }
}

void refuse_extras(const CLI::App& app, const Command& command) {
  for (const std::string& extra : app.remaining()) {
    if (extra == "--") continue;
    if (extra.size() > 1 && extra.starts_with('-')) {
      throw InputError(
          unknown_name("flag", extra.substr(0, extra.find('=')), command.flag_names()));
    }
    if (command.subcommands.empty()) {
      throw InputError(fmt::format("{} is one argument too many", in_quotes(extra)));
    }
    std::vector<std::string> known;
    known.reserve(command.subcommands.size());
    for (const Command& sub : command.subcommands) known.push_back(sub.name);
    throw InputError(unknown_name("command", extra, known));
  }
}

Exit run_parsed(const CLI::App& app, const Command& command, const std::string& path) {
  refuse_extras(app, command);
  for (const Command& sub : command.subcommands) {
    if (app.got_subcommand(sub.name)) {
      return run_parsed(*app.get_subcommand(sub.name), sub, path + " " + sub.name);
    }
  }
  if (!command.run) throw InputError("a command is needed\n\n" + app.help());
  Arguments::Values values;
  for (const Flag& flag : command.flags) {
    const CLI::Option* option = app.get_option(flag.last_name());
    if (option->count() > 0) {
      std::vector<std::string>& given =
          values[flag.stands_for.empty() ? flag.last_name() : flag.stands_for];
      for (const std::string& text : option->results())
        given.push_back(flag.convert != nullptr ? flag.convert(text) : text);
    } else if (flag.is_positional() && !flag.optional) {
      throw InputError(fmt::format("{} is needed; see `{} --help`", flag.name, path));
    }
  }
  const Arguments arguments(std::move(values));
  check_outputs(arguments);
  if (arguments.has("--json")) {
    print_on_forced_exit("{\"verdict\":\"inconclusive\",\"cut_short\":\"interrupted\"}\n");
  }
  return command.run(arguments);
}

}  // namespace

std::vector<std::string> Command::flag_names() const {
  std::vector<std::string> names;
  for (const Flag& flag : flags) {
    if (!flag.is_positional()) names.push_back(flag.last_name());
  }
  names.emplace_back("--help");
  return names;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const std::vector<std::string> given = all(name);
  if (given.empty()) return std::nullopt;
  if (given.size() > 1) throw InputError(fmt::format("{} is given more than once", name));
  return given[0];
}

std::vector<std::string> Arguments::all(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::vector<std::string> Arguments::list(std::string_view name) const {
  std::vector<std::string> items;
  for (const std::string& value : all(name)) {
    for (std::size_t start = 0; start <= value.size();) {
      const std::size_t comma = std::min(value.find(',', start), value.size());
      items.emplace_back(trimmed(std::string_view(value).substr(start, comma - start)));
      start = comma + 1;
    }
  }
  return items;
}

std::optional<std::chrono::duration<double>> Arguments::duration(std::string_view name) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  double count = 0;
  const char* end = given->data() + given->size();
  const std::string_view unit(
      std::from_chars(given->data(), end, count, std::chars_format::fixed).ptr, end);
  const double seconds = count * (unit == "h"                   ? 3600
                                  : unit == "m"                 ? 60
                                  : unit.empty() || unit == "s" ? 1
                                                                : 0);
  constexpr double a_year = 365 * 24 * 3600;
  if (seconds > 0 && seconds <= a_year) return std::chrono::duration<double>(seconds);
  throw InputError(
      fmt::format("{} takes a time of up to a year, such as 30, 0.5, 10m or 2h, not {}", name,
                  in_quotes(*given)));
}

std::optional<std::uint64_t> Arguments::number(std::string_view name, std::uint64_t least,
                                               std::uint64_t most) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  return number_for(name, *given, least, most);
}

std::uint64_t number_for(std::string_view flag, std::string_view text, std::uint64_t least,
                         std::uint64_t most) {
  const std::optional<std::uint64_t> number = parse_digits(text);
  if (!number || *number < least || *number > most) {
    throw InputError(fmt::format("{} takes a whole number from {} to the limit of {}, not {}", flag,
                                 least, most, in_quotes(text)));
  }
  return *number;
}

void print(std::string_view text) { write_file("-", text); }

Exit dispatch(const Command& program, const std::vector<std::string>& words) {
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", program.name + " " HEARSAY_VERSION);
  declare(app, program);
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForVersion& version) {
    print(fmt::format("{}\n", version.what()));
    return Exit::holds;
  } catch (const CLI::CallForHelp&) {
    print(app.help());
    return Exit::holds;
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what());
  }
  return run_parsed(app, program, program.name);
}

}  // namespace hearsay::cli
