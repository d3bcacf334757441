#include <array>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/report/page/diagram.hpp"
#include "harness/report/page/explanation.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/result.hpp"

namespace hearsay::page {
namespace {

constexpr Round most_bars = 120;

std::string length_of(const History& history) {
  const Round rounds = history.scenario.end + 1;
  const Moments moments = history.moments();
  if (moments.round_ms == 0) return counted(rounds, "round");
  return fmt::format("{} of simulated time in rounds of {} ms", moments.length(rounds),
                     moments.round_ms);
}

Figure traffic_of(const History& history) {
  const Round rounds = history.scenario.end + 1;
  const Round width = (rounds + most_bars - 1) / most_bars;
  Figure figure{.title = "Messages per round, by kind",
                .x = {"round"},
                .y = {"messages per round"},
                .mark = Figure::Mark::stacked_bars,
                .note = "Of the whole run. Lost messages count, and those to oneself do not."};
  if (std::ranges::any_of(history.flights, &Flight::late_by)) {
    figure.note += " A delayed one counts in its own round, and a duplicate not at all.";
  }
  if (width > 1) {
    figure.x.label = fmt::format("first of {}", counted(width, "round"));
    figure.y.label = "mean messages per round";
    figure.note += fmt::format(" A bar is the mean of {}", counted(width, "round"));
    if (rounds % width > 0) figure.note += fmt::format(", and the last of {}", rounds % width);
    figure.note += '.';
  }
  for (const std::string& kind : history.kinds) {
    if (figure.series.size() > coloured_kinds) {
      figure.series.back().name = "other kinds";
      break;
    }
    std::vector<Figure::Point>& points = figure.series.emplace_back(kind).points;
    for (Round round = 0; round < rounds; round += width) {
      points.push_back({.x = static_cast<double>(round)});
    }
  }
  for (const Flight& flight : history.flights) {
    if (!flight.counts()) continue;
    ++figure.series[std::min(flight.kind, coloured_kinds)].points[flight.round / width].y;
  }
  for (Figure::Series& series : figure.series) {
    for (Figure::Point& point : series.points) {
      point.y /= std::min(static_cast<double>(width), static_cast<double>(rounds) - point.x);
    }
  }
  return figure;
}

Table verdicts_of(const Report& report) {
  constexpr std::array tones{Table::Tone::good, Table::Tone::marked, Table::Tone::bad};
  Table table{.title = "Properties", .head = {"property", "verdict", "checked", "why"}};
  for (const auto& [property, finding] : report.properties) {
    const Verdict verdict = finding.verdict();
    const std::string why =
        finding.violation ? finding.violation->text : finding.doubt.value_or("");
    table.rows.push_back(
        {{property},
         {std::string(name_of(verdict)), tones.at(static_cast<std::size_t>(verdict))},
         {with_commas(finding.checked)},
         {printable(shortened(why, 2000))}});
  }
  return table;
}

std::vector<Section> sections_of(const Account& account) {
  std::vector<Section> sections;
  if (account.cause) {
    if (auto explanation = explanation_of(account.history, *account.cause)) {
      sections.push_back(std::move(*explanation));
    }
  }
  if (account.illustration) sections.push_back(*account.illustration);
  Section& whole = sections.emplace_back("The whole run");
  if (account.outcome.report.total_messages > 0) {
    whole.pictures.emplace_back(traffic_of(account.history));
  }
  whole.pictures.emplace_back(verdicts_of(account.outcome.report));
  return sections;
}

Value remarks_json(const std::vector<Remark>& remarks) {
  constexpr std::array kinds{"state", "observation", "log"};
  Value::Array json;
  for (const auto& [kind, round, node, text] : remarks) {
    json.emplace_back(Value::Object{{"kind", kinds.at(static_cast<std::size_t>(kind))},
                                    {"round", round},
                                    {"node", node},
                                    {"text", text}});
  }
  return json;
}

// What the page's script needs, beside the diagram's own attributes.
Value run_json(const Account& account) {
  Value::Array rumors;
  for (const RumorIndex rumor : account.excerpt.rumors) {
    const Injected& injected = account.history.rumors[rumor];
    rumors.emplace_back(fmt::format("{} from p{}", injected.name(), injected.source));
  }
  Value::Array processes;
  for (const ProcessId process : account.excerpt.processes) {
    const Roles& all = account.history.scenario.header.roles;
    std::vector<std::string> roles;
    for (const Role& role : std::ranges::equal_range(all, process, {}, &Role::node)) {
      roles.push_back(role.name);
    }
    processes.emplace_back(Value::Object{
        {"id", process}, {"roles", shortened(fmt::format("{}", fmt::join(roles, ", ")), 200)}});
  }
  return Value::Object{
      {"roundMs", account.history.moments().round_ms},
      {"violation", account.cause ? Value(account.cause->violation.round) : Value()},
      {"processes", std::move(processes)},
      {"rumors", std::move(rumors)},
      {"kinds", Value::array_of(account.history.kinds)},
      {"bodies", Value::array_of(account.details.bodies)},
      {"remarks", remarks_json(account.details.remarks)},
      {"leftOut", remarks_json(account.details.left_out)},
      {"whyNoStates", account.details.why_no_states}};
}

}  // namespace

std::string as_html(const Account& account) {
  const Outcome& outcome = account.outcome;
  const Header& header = outcome.scenario.header;
  const std::vector<Flight>& flights = account.history.flights;
  const std::uint64_t uncounted = std::ranges::count_if(
      flights, [](const Flight& flight) { return !flight.counts() && flight.late_by == 0; });
  const std::uint64_t duplicates = std::ranges::count(flights, Timing::duplicate, &Flight::timing);
  const std::string facts = fmt::format(
      "{}, {}, {}, {}{}{}, seed {}. {}", header.protocol, counted(header.n, "process", "processes"),
      length_of(account.history), counted(outcome.report.total_messages, "message"),
      uncounted > 0 ? fmt::format(" and {} to oneself", with_commas(uncounted)) : "",
      duplicates > 0 ? ", " + counted(duplicates, "duplicate") : "", header.seed,
      account.caveat.value_or(""));
  const std::string story = account.cause ? shortened(tell_story(outcome), 20'000) : "";
  const bool is_a_guess =
      account.cause && (account.cause->kind == Cause::Kind::other || !account.cause->field.empty());
  DiagramInPage diagram = diagram_in_page(account);
  return filled("run.html",
                {{"protocol", escaped(header.protocol)},
                 {"verdict", std::string(name_of(outcome.report.verdict()))},
                 {"headline", escaped(account.headline())},
                 {"facts", escaped(trimmed(facts))},
                 {"story", escaped(story)},
                 {"licence", escaped(asset("chart.js.licence"))},
                 {"omissions", escaped(fmt::format("{}", fmt::join(account.omissions(), " ")))},
                 {"stressed", is_a_guess ? "what was last heard" : "the cause"},
                 {"diagram", std::move(diagram.svg)},
                 {"keys-by-kind", diagram.keys_by_kind},
                 {"keys-of-cause", diagram.keys_of_cause},
                 {"run", script_json(run_json(account))},
                 {"sections", script_json(sections_json(sections_of(account)))}});
}

}  // namespace hearsay::page
