#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "cli/clock_flags.hpp"
#include "cli/commands.hpp"
#include "cli/reporter.hpp"
#include "cli/shared_flags.hpp"
#include "cli/test.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/search/diff/agreement.hpp"
#include "harness/search/files.hpp"

namespace hearsay::cli {
namespace {

Exit diff_file(const Arguments& arguments, const SystemFactory& systems, Reporter& reporter) {
  for (const char* flag : {"--seed", "--set", "--n", "--deadline", "--rumors", "--periods",
                           "--graph", "--graph-columns", "--graph-rows", "--adversary", "--runs",
                           "--time", "--nemesis", "--rounds", "--settle", "--input"}) {
    if (arguments.has(flag)) throw InputError(fmt::format("{} has no use beside a FILE", flag));
  }
  const ScenarioFile file = read_scenario(systems, *arguments.text("FILE"), [&](Header& header) {
    apply_judging_flags(arguments, header);
  });
  if (file.scenario.header.protocol != arguments.text("PROTOCOL")) {
    throw InputError(fmt::format("{} is a run of {}, not of {}", *arguments.text("FILE"),
                                 file.scenario.header.protocol, *arguments.text("PROTOCOL")));
  }
  return reporter.finish(replay(systems, file));
}

Exit diff(const Arguments& arguments) {
  const Protocol& protocol = protocol_named(*arguments.text("PROTOCOL"));
  if (is_on_real_clock(arguments, protocol)) {
    throw InputError(
        fmt::format("no two runs of {} on the real clock are quite alike, so there is nothing to "
                    "compare; use `test`",
                    protocol.name));
  }
  if (!arguments.has("--exec")) throw InputError("diff needs --exec CMD, the program to compare");
  const bool bodies = arguments.has("--bodies");
  const SystemFactory references =
      protocol.wall_clock ? systems_from(Arguments({})) : reference_system;
  const SystemFactory systems = compared_with(references, systems_from(arguments),
                                              bodies ? Compare::bodies : Compare::verdicts);
  Reporter reporter(arguments, systems, "diff " + protocol.name + (bodies ? " --bodies" : ""));
  return arguments.has("FILE") ? diff_file(arguments, systems, reporter)
                               : play_campaign(arguments, systems, reporter);
}

}  // namespace

Command diff_command() {
  return {
      .name = "diff",
      .summary = "Play the same runs on the reference and on a program, and shrink a difference",
      .flags = joined({
          campaign_flags(),
          parameter_flags(),
          {{.name = "FILE", .help = "Compare only this scenario or trace", .optional = true},
           strict_flag(),
           {"--bodies", "", "Compare every message, delivery and observation too"}},
      }),
      .examples = {"hearsay diff congos --exec 'python3 congos.py'",
                   "hearsay diff congos --exec 'hearsay node congos' --bodies --runs 200"},
      .run = diff,
  };
}

}  // namespace hearsay::cli
