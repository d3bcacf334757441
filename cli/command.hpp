#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spec/monitor.hpp"

namespace hearsay::cli {

enum class Exit : std::uint8_t { holds = 0, violated = 1, bad_input = 2, no_verdict = 3 };

constexpr Exit exit_for(Verdict verdict) {
  if (verdict == Verdict::holds) return Exit::holds;
  return verdict == Verdict::violated ? Exit::violated : Exit::no_verdict;
}

struct Flag {
  std::string name;   // "--seed", "-j,--jobs", or a positional's "FILE"
  std::string value;  // what the help calls its value; empty for a switch or a positional
  std::string help;
  bool repeatable = false;
  bool optional = false;  // of a positional; flags always are
  // Of another name for a flag: that flag, and what turns a value of this one into one of that.
  std::string stands_for;
  std::string (*convert)(const std::string&) = nullptr;

  bool is_positional() const { return !name.starts_with('-'); }
  std::string last_name() const { return name.substr(name.rfind(',') + 1); }
};

// What the user gave, by each flag's last name. Bad values are InputErrors that name the flag.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;
  explicit Arguments(Values values) : values_(std::move(values)) {}

  const Values& values() const { return values_; }
  bool has(std::string_view name) const { return values_.contains(name); }
  std::optional<std::string> text(std::string_view name) const;
  std::vector<std::string> all(std::string_view name) const;
  // Of all its values, split at commas.
  std::vector<std::string> list(std::string_view name) const;
  // Seconds, or a number with s, m or h.
  std::optional<std::chrono::duration<double>> duration(std::string_view name) const;
  std::optional<std::uint64_t> number(std::string_view name, std::uint64_t least,
                                      std::uint64_t most) const;

 private:
  Values values_;
};

// A command has either something to run, or subcommands.
struct Command {
  std::string name;
  std::string summary;
  std::vector<Flag> flags;
  std::vector<std::string> examples;
  std::function<Exit(const Arguments&)> run;
  std::vector<Command> subcommands;

  std::vector<std::string> flag_names() const;
};

// Parses the command line and runs the command that it names.
Exit dispatch(const Command& program, const std::vector<std::string>& words);

// To standard output. A full disk or a closed pipe is an InputError.
void print(std::string_view text);

std::uint64_t number_for(std::string_view flag, std::string_view text, std::uint64_t least,
                         std::uint64_t most);

}  // namespace hearsay::cli
