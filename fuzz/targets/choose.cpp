// hearsay_fuzz: a target for each protocol of the catalog that has a reference, and for each
// parser.
#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <unistd.h>

#include "catalog/catalog.hpp"
#include "fuzz/target.hpp"
#include "fuzz/targets/parsers.hpp"
#include "harness/engine/adversaries/fault_stretch.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"

namespace hearsay {
namespace {

constexpr std::uint64_t longest_settling = 1'000'000;

std::vector<ParserTarget> parser_targets() {
  std::vector<ParserTarget> all = file_targets();
  std::ranges::move(program_targets(), std::back_inserter(all));
  return all;
}

std::vector<std::string> target_names() {
  std::vector<std::string> names;
  for (const Protocol& protocol : protocols()) {
    if (protocol.build) names.push_back(protocol.name);
  }
  for (const ParserTarget& parser : parser_targets()) names.push_back(parser.name);
  return names;
}

FuzzTarget target_of(const ParserTarget& parser) {
  return {.feed = [read = parser.read](ByteView input) {
    try {
      read({reinterpret_cast<const char*>(input.data()), input.size()});
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is no finding
    }
  }};
}

std::vector<std::string> between_commas(const std::string& list) {
  std::vector<std::string> items;
  std::istringstream stream(list + ',');
  for (std::string item; std::getline(stream, item, ',');) items.push_back(item);
  return items;
}

// As `hearsay test` has it, the faults are crashes unless --nemesis names others.
void add_faults(const Protocol& protocol, const std::vector<std::string>& nemesis,
                SearchSpace& space) {
  if (protocol.director) {
    throw InputError(fmt::format("{} has faults and a length of its own", protocol.name));
  }
  space.faults = {.kinds =
                      nemesis.empty() ? std::vector{FaultKind::crash} : fault_kinds_named(nemesis)};
  fit_header(space.header, *space.faults, /*has_rumors=*/true);
}

FuzzTarget target_of(const Protocol& protocol, const std::vector<std::string>& flags) {
  Header header{.protocol = protocol.name};
  std::vector<std::string> nemesis;
  std::string out;
  for (const std::string& flag : flags) {
    const std::string value = flag.substr(flag.find('=') + 1);
    if (flag.starts_with("--set=")) {
      apply_setting(protocol, value, header);
    } else if (flag.starts_with("--require=")) {
      header.require.push_back(value);
    } else if (flag.starts_with("--nemesis=")) {
      std::ranges::move(between_commas(value), std::back_inserter(nemesis));
    } else if (flag.starts_with("--settle=")) {
      const std::uint64_t rounds = parse_digits(value).value_or(0);
      if (rounds < 1 || rounds > longest_settling) {
        throw InputError(fmt::format("--settle takes a number from 1 to {}", longest_settling));
      }
      header.settle = static_cast<Round>(rounds);
    } else if (flag.starts_with("--out=")) {
      out = value;
    } else {
      throw InputError(unknown_name(
          "flag", flag, {"--set=", "--require=", "--nemesis=", "--settle=", "--out=", "--raw"}));
    }
  }
  SearchSpace space = test_space(header);
  if (!nemesis.empty() || header.settle || requires_settling(header)) {
    add_faults(protocol, nemesis, space);
  }
  reference_system(draw_plan(space, 1).header);  // a bad flag is no finding
  return fuzz_runs(reference_system, space, out);
}

}  // namespace

FuzzTarget fuzz_target(const std::vector<std::string>& flags) {
  const std::vector<std::string> names = target_names();
  if (flags == std::vector<std::string>{"--list"}) {
    fmt::print("{}\n", fmt::join(names, "\n"));
    std::fflush(stdout);
    _exit(0);
  }
  constexpr std::string_view naming = "--target=";
  if (flags.empty() || !flags.front().starts_with(naming)) {
    throw InputError("the first flag must be --target=NAME, or --list for the names");
  }
  const std::string name = flags.front().substr(naming.size());
  if (std::ranges::find(names, name) == names.end()) {
    throw InputError(unknown_name("target", name, names));
  }
  const std::vector<ParserTarget> parsers = parser_targets();
  const auto parser = std::ranges::find(parsers, name, &ParserTarget::name);
  if (parser == parsers.end()) {
    return target_of(protocol_named(name), {flags.begin() + 1, flags.end()});
  }
  if (flags.size() > 1) throw InputError(fmt::format("{} takes no {}", name, in_quotes(flags[1])));
  return target_of(*parser);
}

}  // namespace hearsay
