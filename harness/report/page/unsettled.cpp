#include "harness/report/page/unsettled.hpp"

#include <algorithm>
#include <span>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/page/witness.hpp"
#include "harness/report/result.hpp"

namespace hearsay::page {
namespace {

constexpr std::size_t longest_cell = 400;

std::string status_at_the_end(const History& history, ProcessId process) {
  const Move* last = history.last_change(process);
  if (last == nullptr) return "up";
  // Nobody is paused in a run that has settled.
  return fmt::format("{} since {}", last->change() == Liveness::Change::crash ? "down" : "up",
                     history.moments().name(last->round));
}

Table last_observations(const History& history, const Cause& cause) {
  const std::vector<ProcessId>& named = cause.violation.nodes;
  const ProcessId n = history.scenario.header.n;
  std::vector<ProcessId> shown = named;
  for (ProcessId process = 0; process < n && shown.size() < most_rows; ++process) {
    if (!std::ranges::binary_search(named, process)) shown.push_back(process);
  }
  const Moments moments = history.moments();
  Table table{.title = "What each process last observed",
              .head = {"process", "is", cause.field.empty() ? "observation" : cause.field,
                       "unchanged since " + moments.heading(),
                       moments.round_ms > 0 ? "last at" : "last in round"}};
  for (const ProcessId process : shown) {
    const Table::Tone tone =
        table.rows.size() < named.size() ? Table::Tone::bad : Table::Tone::plain;
    const Observed* seen = history.last_observed(process, cause.field);
    table.rows.push_back(
        {{std::to_string(process), tone},
         {status_at_the_end(history, process), tone},
         {seen != nullptr ? printable(shortened(to_json(seen->value), longest_cell)) : "nothing",
          tone},
         {seen != nullptr ? moments.cell(seen->since) : "", tone},
         {seen != nullptr ? moments.cell(seen->last) : "", tone}});
  }
  if (shown.size() < n) table.note = fmt::format("These are {} of the {}.", shown.size(), n);
  return table;
}

Table moves_before_settling(const History& history) {
  const std::vector<Move>& moves = history.scenario.moves;
  Table table{.title = "The faults, rumors and inputs",
              .head = {history.moments().heading(), "what"}};
  for (const Move& move : std::span(moves).last(std::min(moves.size(), most_rows))) {
    table.rows.push_back({{history.moments().cell(move.round)},
                          {printable(shortened(history.tell(move), longest_cell))}});
  }
  if (moves.size() > most_rows) {
    table.note = fmt::format("These are the last {} of {}.", most_rows, with_commas(moves.size()));
  }
  return table;
}

}  // namespace

Section what_did_not_settle(const History& history, const Cause& cause) {
  const Round end = cause.violation.round;
  const Moments moments = history.moments();
  const bool has_moves = !history.scenario.moves.empty();
  Section section{
      .title = "What did not settle",
      .paragraphs = {
          has_moves
              ? fmt::format(
                    "The last fault, rumor or input was over {}. The run was judged {} later, {}.",
                    moments.when(history.calm_since), moments.length(end - history.calm_since),
                    moments.when(end))
              : fmt::format("The run has no fault, rumor or input. It was judged {}.",
                            moments.when(end))}};
  if (!history.observed.empty()) section.pictures.emplace_back(last_observations(history, cause));
  if (has_moves) section.pictures.emplace_back(moves_before_settling(history));
  return section;
}

std::string words_for(const Cause& cause, const Observed& observed) {
  return printable(cause.field + (cause.field.empty() ? "" : ": ") + to_json(observed.value));
}

}  // namespace hearsay::page
