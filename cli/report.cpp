#include <cstdio>
#include <filesystem>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/shared_flags.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/named.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/programs/hooks/monitor_program.hpp"
#include "harness/report/page/account.hpp"

namespace hearsay::cli {
namespace {

struct PageFormat {
  std::string name;
  std::string extension;
  std::string (*render)(const page::Account&);
};

const PageFormat& page_format(const Arguments& arguments) {
  static const std::vector<PageFormat> formats{{"html", ".html", page::as_html},
                                               {"svg", ".svg", page::as_svg},
                                               {"itf", ".itf.json", page::as_itf},
                                               {"pcap", ".pcap", page::as_pcap}};
  if (const auto name = arguments.text("--format")) return find_named(formats, "format", *name);
  const std::string path = lower_case(arguments.text("--out").value_or(""));
  const auto found = std::ranges::find_if(
      formats, [&](const PageFormat& format) { return path.ends_with(format.extension); });
  return found != formats.end() ? *found : formats.front();
}

// N or A..B.
std::pair<std::uint64_t, std::uint64_t> ends_of(std::string_view flag, std::string_view text,
                                                std::uint64_t most) {
  const std::size_t dots = text.find("..");
  const std::uint64_t first = number_for(flag, text.substr(0, dots), 0, most);
  if (dots == std::string_view::npos) return {first, first};
  return {first, number_for(flag, text.substr(dots + 2), first, most)};
}

page::Focus focus_from(const Arguments& arguments) {
  page::Focus focus;
  if (const auto rounds = arguments.text("--rounds")) {
    std::tie(focus.first, focus.last) = ends_of("--rounds", *rounds, max_round);
  }
  for (const std::string& item : arguments.list("--processes")) {
    for (auto [process, last] = ends_of("--processes", item, max_processes - 1); process <= last;
         ++process) {
      focus.processes.push_back(static_cast<ProcessId>(process));
      if (focus.processes.size() <= page::most_drawn_processes) continue;
      throw InputError(fmt::format("--processes takes at most {}", page::most_drawn_processes));
    }
  }
  return focus;
}

Exit write_report(const Arguments& arguments) {
  const std::string file = *arguments.text("FILE");
  const PageFormat& format = page_format(arguments);
  const std::string path = arguments.text("--out").value_or(
      std::filesystem::path(file).replace_extension(format.extension));
  refuse_to_write_over_inputs(arguments, "--out", path);
  const page::Request request{
      .path = file,
      .edit = [&](Header& header) { apply_judging_flags(arguments, header); },
      .focus = focus_from(arguments),
      .replays = arguments.has("--replay") || arguments.has("--exec"),
      .judges = with_judging_programs(arguments, judging_system),
      .players = systems_from(arguments),
      .references = reference_system,
      .illustrator = illustrator_for,
      .captures_packets = format.name == "pcap"};
  catch_interrupts();
  OutputFile out(path);
  try {
    const page::Account account = page::account_of(request);
    if (const auto& why = account.outcome.report.cut_short;
        why && why->starts_with(failed_monitor)) {
      throw NodeMisbehaved(*why);
    }
    out.write(format.render(account));
    out.commit();
    std::string text = account.headline() + '\n';
    if (account.caveat) text += *account.caveat + '\n';
    for (const std::string& warning : account.outcome.report.warnings) {
      text += fmt::format("Warning: {}.\n", one_line(warning));
    }
    for (const std::string& omission :
         request.captures_packets ? std::vector<std::string>() : account.excerpt.omissions)
      text += omission + '\n';
    if (!is_stdout(path)) print(printable(text + "Wrote " + path + '\n'));
    return Exit::holds;
  } catch (const NodeMisbehaved& error) {
    std::fputs(printable(fmt::format("hearsay: no report: {}\n", error.what())).c_str(), stderr);
    return Exit::no_verdict;
  }
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .summary = "Draw a run, and why it failed, as one page that needs no network",
      .flags = joined(
          {{{"FILE", "", "A trace, or a scenario to play"},
            {"-o,--out", "PAGE", "Where to write; - is standard output (default: beside FILE)"},
            {"--format", "F",
             "html, svg for the diagram alone, itf or pcap (default: by PAGE's name)"},
            {"--rounds", "A..B", "Draw only these rounds (default: those near the violation)"},
            {"--processes", "P,A..B", "Draw only these processes", true},
            {"--replay", "", "Play the file's scenario afresh, even if it is a trace"}},
           exec_flags(),
           judging_flags()}),
      .examples = {"hearsay report hearsay-out/epidemic-confidentiality.jsonl -o leak.html",
                   "hearsay report trace.jsonl --rounds 100..140 --processes 0..7,31 -o part.svg",
                   "hearsay report trace.jsonl --format itf"},
      .run = write_report,
  };
}

}  // namespace hearsay::cli
