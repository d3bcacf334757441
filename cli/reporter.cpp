#include "cli/reporter.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "catalog/wall_clock.hpp"
#include "cli/clock_flags.hpp"
#include "cli/fault_flags.hpp"
#include "cli/outputs.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/io/whole_file.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/formats/trace/writer.hpp"
#include "harness/search/counterexample.hpp"

namespace hearsay::cli {
namespace {

namespace fs = std::filesystem;

bool takes_stdout(const Arguments& arguments) {
  for (const char* output : {"--trace", "--out", "--export", "--junit"}) {
    if (!is_stdout(arguments.text(output).value_or(""))) continue;
    if (!arguments.has("--json")) return true;
    throw InputError(fmt::format("{} would write over standard output, which --json uses", output));
  }
  return false;
}

// A trace holds all that its page needs, unless the leak shows only when the run is played again.
std::string page_hint(const Arguments& arguments, const std::string& path, bool has_fixed_pad) {
  std::string hint = command_on("report", path);
  if (const auto program = arguments.text("--exec"); program && has_fixed_pad) {
    hint += " --exec " + shell_word(*program);
  } else if (has_fixed_pad) {
    hint += " --replay";
  }
  if (const auto decoder = arguments.text("--decode")) hint += " --decode " + shell_word(*decoder);
  if (const auto monitor = arguments.text("--monitor"))
    hint += " --monitor " + shell_word(*monitor);
  return hint;
}

}  // namespace

std::string command_on(std::string_view command, const std::string& path) {
  // ./run sets this, since its users have no `hearsay` on their PATH.
  const char* program = std::getenv("HEARSAY_COMMAND");
  return fmt::format("{} {} {}", shell_word(program != nullptr ? program : "hearsay"), command,
                     shell_word(path.starts_with('-') ? "./" + path : path));
}

std::vector<Flag> report_flags() {
  return {{"--json", "", "Print one JSON object in place of the text"},
          {"--junit", "FILE", "Write a JUnit report, with a test case for each property"}};
}

Flag strict_flag() {
  return {"--strict", "", "Exit with 3 on a warning: nothing was judged, or a field is misplaced"};
}

std::vector<Flag> recording_flags() {
  return {{"--trace", "FILE", "Record the run; - is standard output"},
          {"--out", "FILE", "Shrink a violation, and write it here"}};
}

Reporter::Reporter(const Arguments& arguments, SystemFactory systems, std::string replayer)
    : arguments_(arguments),
      systems_(std::move(systems)),
      replayer_(std::move(replayer)),
      stdout_is_taken_(takes_stdout(arguments)) {
  catch_interrupts();
  if (const auto path = arguments.text("--trace")) trace_.emplace(*path);
  if (const auto path = arguments.text("--out")) out_.emplace(*path);
  if (const auto path = arguments.text("--junit")) junit_.emplace(*path);
}

std::string Reporter::replay_hint(const std::string& path) const {
  std::string hint = command_on(replayer_, path);
  std::vector<std::string> flags = command_flag_names();
  flags.insert(flags.begin(), "--exec");
  flags.insert(flags.end(), {"--decode", "--monitor", "--timeout", "--clock"});
  for (const std::string& flag : flags) {
    if (const auto value = arguments_.text(flag))
      hint += fmt::format(" {} {}", flag, shell_word(*value));
  }
  return hint;
}

template <class Write>
std::optional<std::string> Reporter::save(const std::string& default_name, const Write& write) {
  const std::string stem = "hearsay-out/" + default_name;
  std::string path = arguments_.text("--out").value_or(stem + ".jsonl");
  std::error_code ignored;
  if (fs::equivalent(path, arguments_.text("FILE").value_or(""), ignored)) return path;
  try {
    if (kept_path_) {
      OutputFile kept(*kept_path_);
      write(kept);
      if (!out_) return kept_path_;
      out_->write(read_file(*kept_path_));
      out_->commit();
    } else if (out_) {
      write(*out_);
    } else {
      const ClaimedPath claimed = claim_trace_path(stem);
      OutputFile file(claimed.path);
      write(file);
      return claimed.path;
    }
    return path;
  } catch (const InputError& error) {
    write_error_ = error.what();
    return std::nullopt;
  }
}

template <class Write>
void Reporter::save_counterexample(Result& result, const Write& write) {
  result.counterexample = save(result.protocol + "-" + result.violated()->property, write);
  if (result.counterexample) {
    result.notes.push_back("Replay it with: " + replay_hint(*result.counterexample));
    if (replayer_ != "replay") return;  // a difference from the reference is in no one trace
    const bool has_fixed_pad = result.shown && result.shown->has_fixed_pad;
    result.notes.push_back("Draw it with:   " +
                           page_hint(arguments_, *result.counterexample, has_fixed_pad));
    if (result.shown && result.shown->backstage && result.shown->backstage->has_packets) {
      result.notes.push_back("For Wireshark:  " + command_on("report", *result.counterexample) +
                             " --format pcap");
    }
  }
}

std::optional<std::string> Reporter::confirm(const Outcome& failed, Result& result) const {
  const bool replays_monitor =
      arguments_.has("--monitor") && systems_(failed.scenario.header).nodes;
  if ((!failed.backstage && !replays_monitor) || failed.report.cut_short) {
    result.shown = failed;
    return std::nullopt;
  }
  FreshReplay replayed = play_afresh(systems_, failed);
  if (!replayed.fails_alike) {
    return replayed.difference.value_or(replays_monitor
                                            ? "a program is not deterministic, or the monitor "
                                              "keeps state from one trace to the next"
                                            : "a node or the decoder is not deterministic");
  }
  result.shown = std::move(replayed.outcome);
  result.not_deterministic = std::move(replayed.difference);
  result.notes.emplace_back("Confirmed on fresh processes.");
  return std::nullopt;
}

void Reporter::withdraw_violation(const Outcome& failed, const std::string& why, Result& result) {
  const std::string property = failed.report.first_violated()->property;
  for (Judged& judged : result.report.properties) judged.finding.violation.reset();
  result.report.cut(fmt::format("a violation of {} did not come again, and {}", property, why));
  add_unjudged_run(failed, result);
}

void Reporter::check_determinism(const Outcome& sample, Result& result) {
  if (const auto difference = play_afresh(systems_, sample).difference) {
    result.report.cut(*difference);
    add_unjudged_run(sample, result);
  }
}

void Reporter::add_counterexample(const Outcome& violated, const Value& pinned_params,
                                  Result& result) {
  defer_forced_exit();
  const Outcome failed = whole_rounds_of(violated);
  // The ordinary shrinker knows neither the real clock nor the partitions that are inputs there.
  if (const auto& runner = protocol_named(result.protocol).wall_clock;
      runner && failed.backstage &&
      (failed.backstage->is_timed || !failed.scenario.header.settle)) {
    return add_repeated(failed, runner->shrink_and_repeat(systems_, failed), result);
  }
  std::string until;
  const ShrinkOptions options{
      .pinned_params = pinned_params, .inputs = inputs_from(arguments_), .on_out_of_work = [&] {
        until = ", until the limit of work; `replay --out` shrinks it further";
      }};
  if (!confirm(shrink_violation(systems_, failed, options), result)) {
    const Scenario& before = failed.scenario;
    result.notes.insert(
        result.notes.begin(),
        fmt::format("Shrunk from {} and {}{}.", counted(before.header.n, "process", "processes"),
                    counted(before.moves.size(), "event"),
                    interrupted() ? ", until the interrupt" : until));
  } else if (const std::optional<std::string> why_not = confirm(failed, result)) {
    withdraw_violation(failed, *why_not, result);
    return;
  }
  save_counterexample(result, [&](OutputFile& file) {
    const Outcome recorded = record(systems_, result.shown->scenario, file);
    if (const auto& why = recorded.report.cut_short)
      throw InputError("cannot record the counterexample: " + *why);
  });
}

void Reporter::add_repeated(const Outcome& violated, maelstrom::Repeated repeated, Result& result) {
  if (!repeated.shown) {
    const std::string why = violated.report.cut_short.value_or(
        interrupted()
            ? "the repeats were interrupted"
            : fmt::format("only {} of {} repeats showed it", repeated.failures, repeated.tries));
    const std::string& seen = violated.report.first_violated()->finding.violation->text;
    withdraw_violation(violated, fmt::format("{}. The first time, {}", why, seen), result);
    return;
  }
  result.shown = std::move(repeated.shown);
  result.reproduced = {repeated.failures, repeated.tries};
  const Scenario& before = violated.scenario;
  if (result.shown->scenario.moves.size() < before.moves.size() ||
      result.shown->scenario.header.n < before.header.n) {
    result.notes.push_back(fmt::format("Shrunk from {} and {}.",
                                       counted(before.header.n, "process", "processes"),
                                       counted(before.moves.size(), "event")));
  }
  result.notes.push_back(fmt::format("It came again in {} of {} repeats on fresh processes.",
                                     repeated.failures, repeated.tries));
  add_saved_run(repeated.trace, result);
}

template <class Write>
void Reporter::save_scenario(const std::string& what, Result& result, const Write& write) {
  result.scenario = save(result.protocol + "-" + what, write);
  if (result.scenario)
    result.notes.push_back("Replay that run with: " + replay_hint(*result.scenario));
}

void Reporter::add_scenario(const Scenario& scenario, const std::string& what, Result& result) {
  save_scenario(what, result, [&](OutputFile& file) { write_scenario(scenario, file); });
}

void Reporter::add_saved_run(std::string_view trace, Result& result) {
  const auto write = [&](OutputFile& file) {
    file.write(trace);
    file.commit();
  };
  if (result.violated() != nullptr) {
    save_counterexample(result, write);
  } else {
    save_scenario("inconclusive", result, write);
  }
}

Exit Reporter::finish(const Outcome& outcome, std::vector<std::string> notes,
                      const Surveyed& surveyed) {
  Result result{.protocol = outcome.scenario.header.protocol, .report = outcome.report};
  if (outcome.report.verdict() == Verdict::violated && out_) {
    add_counterexample(outcome, outcome.scenario.header.params, result);
  } else if (outcome.report.verdict() == Verdict::violated) {
    defer_forced_exit();
    result.notes = std::move(notes);
    if (const auto why_not = confirm(whole_rounds_of(outcome), result))
      withdraw_violation(outcome, *why_not, result);
  } else if (outcome.misbehaved) {
    add_unjudged_run(outcome, result);
  }
  result.measures = surveyed.measures;
  if (!surveyed.text.empty()) result.notes.push_back(surveyed.text);
  if (trace_ && outcome.report.cut_short) result.notes.emplace_back("No trace was written.");
  return finish(std::move(result));
}

template <class Found>
Exit Reporter::publish(const Found& found, Verdict verdict) {
  if (stdout_is_taken_) {
    std::fputs(as_text(found).c_str(), stderr);
  } else {
    print(arguments_.has("--json") ? to_json(as_json(found)) + '\n' : as_text(found));
  }
  if (junit_) {
    junit_->write(as_junit(found));
    junit_->commit();
  }
  if (write_error_) throw InputError(*write_error_);
  return exit_for(verdict);
}

Exit Reporter::finish(Result result) {
  if (arguments_.has("--strict")) result.report.doubt_if_warned();
  if (const auto& remarks_on = protocol_named(result.protocol).remarks) {
    const Remarks remarks = remarks_on(result.report);
    std::ranges::copy(remarks.notes, std::back_inserter(result.notes));
    for (const std::string& warning : remarks.warnings)
      fmt::print(stderr, "hearsay: warning: {}\n", warning);
  }
  result.settings = settings_from(arguments_);
  return publish(result, result.report.verdict());
}

Exit Reporter::finish(Suite suite) {
  for (SuiteCase& one : suite.cases) {
    if (one.result && arguments_.has("--strict")) one.result->report.doubt_if_warned();
  }
  const Exit exit = publish(suite, suite.verdict());
  // Bad input outranks any verdict.
  for (const SuiteCase& one : suite.cases) {
    if (!one.result) throw InputError(one.complaint);
  }
  return exit;
}

}  // namespace hearsay::cli
