#include "harness/search/sweep/sweep.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "catalog/wall_clock.hpp"
#include "cli/clock_flags.hpp"
#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "cli/shared_flags.hpp"
#include "cli/test.hpp"
#include "harness/formats/io/named.hpp"
#include "harness/formats/json/writer.hpp"

namespace hearsay::cli {
namespace {

// Without --runs or --time, a point ends at whichever of these comes first. Points that get all the
// runs draw the same mix of them, so their counts compare well.
constexpr std::uint64_t runs_of_a_point = 100;
constexpr std::uint64_t points_in_the_work_of_a_test = 4;

struct SweepFormat {
  std::string name;
  std::string extension;
  std::string (*render)(const sweep::Sweep&);
};

const std::vector<SweepFormat>& sweep_formats() {
  static const std::vector<SweepFormat> formats{
      {"table", ".txt", sweep::as_text},
      {"csv", ".csv", sweep::as_csv},
      {"json", ".json", [](const sweep::Sweep& found) { return to_json(as_json(found)) + '\n'; }},
      {"html", ".html", sweep::as_page}};
  return formats;
}

const SweepFormat& sweep_format_named(std::string_view name) {
  return find_named(sweep_formats(), "format", name);
}

const SweepFormat& format_on_stdout(const Arguments& arguments, bool has_file) {
  const std::optional<std::string> name = has_file ? std::nullopt : arguments.text("--format");
  if (arguments.has("--json") && name.value_or("json") != "json") {
    throw InputError("--format would write over standard output, which --json uses; give -o FILE");
  }
  return sweep_format_named(name.value_or(arguments.has("--json") ? "json" : "table"));
}

const SweepFormat& format_in_file(const Arguments& arguments, const std::string& path) {
  if (const auto name = arguments.text("--format")) return sweep_format_named(*name);
  for (const SweepFormat& format : sweep_formats()) {
    if (lower_case(path).ends_with(format.extension)) return format;
  }
  throw InputError(fmt::format(
      "{} does not end in .html, .csv, .json or .txt, so --format is needed", in_quotes(path)));
}

// Those that `hearsay test` would get, to play this point.
Arguments arguments_at(const Arguments& arguments, const sweep::Grid& grid,
                       const sweep::Point& point) {
  constexpr std::array sizes{"n", "deadline", "rumors", "periods"};
  Arguments::Values values = arguments.values();
  for (const char* own : {"--vary", "--out", "--format", "--json"}) values.erase(own);
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    const std::string& name = grid.axes()[axis].name;
    const bool is_size = std::ranges::find(sizes, name) != sizes.end();
    const std::string flag = is_size ? "--" + name : "--set";
    const std::string prefix = is_size ? "" : name + '=';
    const auto fixes_it = [&](const std::string& given) { return given.starts_with(prefix); };
    const auto is_its_flag = [&](const ParameterFlag& own) {
      return own.parameter == name && arguments.has(own.name);
    };
    if (std::ranges::any_of(arguments.all(flag), fixes_it) ||
        std::ranges::any_of(protocol_named(*arguments.text("PROTOCOL")).flags, is_its_flag)) {
      throw InputError(fmt::format("{} is both varied and fixed by a flag", in_quotes(name)));
    }
    values[flag].push_back(prefix + grid.value_at(point, axis));
  }
  return Arguments(std::move(values));
}

std::vector<Flag> flags_of_a_point() {
  std::vector<Flag> flags = joined({campaign_flags(), parameter_flags()});
  std::erase_if(flags, [](const Flag& flag) {
    return flag.name == "--out" || flag.name == "--junit" || flag.name == "--json";
  });
  for (Flag& flag : flags) {
    if (flag.name == "--runs")
      flag.help = "Runs at each point (default: 100, fewer if they are long)";
    if (flag.name == "--time") flag.help = "At each point, stop after T seconds, or 10m, or 2h";
  }
  return flags;
}

std::string test_command_for(const Arguments& arguments, std::uint64_t runs) {
  std::string command = command_on("test", *arguments.text("PROTOCOL"));
  for (const Flag& flag : flags_of_a_point()) {
    const std::string name = flag.last_name();
    if (flag.is_positional() || name == "--runs" || name == "--time" || name == "--jobs") continue;
    for (const std::string& value : arguments.all(name)) {
      command += flag.value.empty() ? " " + name : fmt::format(" {} {}", name, shell_word(value));
    }
  }
  return fmt::format("{} --runs {}", command, runs);
}

// So that a bad value at the last point does not wait for all the others to be played.
void check_points(const Arguments& arguments, const SystemFactory& systems,
                  const sweep::Grid& grid) {
  for (const sweep::Point& point : grid.points()) {
    const Arguments there = arguments_at(arguments, grid, point);
    try {
      const SearchSpace space = space_from(there);
      systems(draw_plan(space, 1).header);
    } catch (const InputError& error) {
      throw InputError(fmt::format("at {}: {}", grid.name_of(point), error.what()));
    }
  }
}

Report play_point(const Arguments& arguments, const SystemFactory& systems) {
  const SearchSpace space = space_from(arguments);
  const Protocol& protocol = protocol_named(space.header.protocol);
  CampaignLimits limits = limits_from(arguments, protocol);
  if (is_on_real_clock(arguments, protocol)) {
    const auto jobs = arguments.has("--jobs") ? std::optional(limits.jobs) : std::nullopt;
    auto found = protocol.wall_clock->search(systems, space, limits, jobs, [](std::string_view) {});
    if (found.campaign.report.verdict() == Verdict::violated && !found.repeated.shown) {
      sweep::withdraw_violation(found.campaign.report, "these nodes keep their own time");
    }
    return found.campaign.report;
  }
  if (limits.work) {
    limits.runs = runs_of_a_point;
    *limits.work /= points_in_the_work_of_a_test;
  }
  return sweep::confirmed_report(systems, run_campaign(systems, space, limits));
}

// It does not catch interrupts: a part of a grid would pass for the whole.
Exit play_sweep(const Arguments& arguments) {
  const Header header = header_from(arguments);
  sweep::Sweep found{header.protocol, header.seed, sweep::Grid(arguments.all("--vary"))};
  const std::string path = arguments.text("--out").value_or("-");
  const SweepFormat& shown = format_on_stdout(arguments, !is_stdout(path));
  const SweepFormat* saved = is_stdout(path) ? nullptr : &format_in_file(arguments, path);
  const SystemFactory systems = systems_from(arguments);
  check_points(arguments, systems, found.grid);
  std::optional<OutputFile> out;
  if (saved != nullptr) out.emplace(path);

  const std::vector<sweep::Point> points = found.grid.points();
  for (ProgressLine progress; const sweep::Point& point : points) {
    progress.show(fmt::format("point {} of {}: {}", found.rows.size() + 1, points.size(),
                              found.grid.name_of(point)));
    const Arguments there = arguments_at(arguments, found.grid, point);
    const Report report = play_point(there, systems);
    found.rows.push_back({point, report, test_command_for(there, report.runs)});
  }
  print(shown.render(found));
  if (saved != nullptr) {
    out->write(saved->render(found));
    out->commit();
  }
  return exit_for(found.verdict());
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Play a short campaign at each point of a grid of sizes and parameters",
      .flags = joined(
          {{{"--vary", "NAME=A,B,C", "A parameter, or n, deadline, rumors or periods", true},
            {"-o,--out", "FILE", "Also write a page with plots (.html), .csv, .json or .txt"},
            {"--format", "F", "table, csv, json or html: of FILE, or else of standard output"},
            {"--json", "", "Print one JSON object in place of the table"}},
           flags_of_a_point()}),
      .examples =
          {"hearsay sweep congos --vary tau=1,2,3 --vary n=16,64 -o sweep.html",
           "hearsay sweep custom --exec 'python3 node.py' --vary fanout=1,2,3 --format csv"},
      .run = play_sweep,
  };
}

}  // namespace hearsay::cli
