#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/report/result.hpp"
#include "spec/broadcast/workload.hpp"
#include "spec/moments.hpp"

namespace hearsay {
namespace {

constexpr std::size_t most_lines = 16;
constexpr std::size_t most_listed = 8;

using Line = std::pair<Round, std::string>;

std::string listed(std::vector<std::string> names) {
  if (names.empty()) return "nobody";
  if (const std::size_t count = names.size(); count > most_listed) {
    names.resize(most_listed - 1);
    names.push_back(fmt::format("{} more", count - names.size()));
  }
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : fmt::format("{} and {}", fmt::join(names, ", "), last);
}

std::string listed(const Links& links) {
  std::vector<std::string> names;
  for (const auto& [peer, only] : links) {
    names.push_back(only ? fmt::format("{} (message {} only)", peer, *only) : std::to_string(peer));
  }
  return listed(std::move(names));
}

std::string brief(const Value& value, std::size_t longest) {
  const std::string shown = to_json(value);
  return shown.size() > longest ? shown.substr(0, longest - 3) + "..." : shown;
}

std::string listed(const std::vector<ProcessId>& processes) {
  std::vector<std::string> names;
  names.reserve(processes.size());
  for (const ProcessId process : processes) names.push_back(std::to_string(process));
  return listed(std::move(names));
}

std::string tell(const LinkFault& fault, Round round, Moments moments) {
  using Kind = LinkFault::Kind;
  const Round until = round + fault.rounds;
  if (fault.kind == Kind::clock) {
    return fmt::format("the wall clock of process {} jumps {} by {}", fault.node,
                       fault.ms < 0 ? "back" : "forwards", Moments{1}.length(std::abs(fault.ms)));
  }
  if (fault.kind == Kind::cut) {
    return fmt::format("nothing from {} reaches {} before {}", listed(fault.from), listed(fault.to),
                       moments.name(until));
  }
  const std::string messages =
      fmt::format("what process {} sent to {}", fault.node, listed(fault.to));
  if (fault.kind == Kind::drop) return messages + " gets lost";
  return fault.kind == Kind::delay
             ? fmt::format("{} is held back until {}", messages, moments.name(until))
             : fmt::format("{} arrives again {}", messages, moments.when(until));
}

std::string tell(const Move& move, Moments moments) {
  if (const auto* crash = std::get_if<Crash>(&move.event)) {
    const std::string reach = "; its last messages reach only " + listed(crash->reach);
    return fmt::format("process {} crashes{}", crash->node, crash->reach.empty() ? "" : reach);
  }
  if (const auto* restart = std::get_if<Restart>(&move.event)) {
    const std::string hear = ", and hears " + listed(restart->hear);
    return fmt::format("process {} restarts{}", restart->node, restart->hear.empty() ? "" : hear);
  }
  if (move.change()) {
    const bool pauses = std::holds_alternative<Pause>(move.event);
    return fmt::format("process {} {}", move.node(), pauses ? "pauses" : "resumes");
  }
  if (move.link_fault() != nullptr) return tell(*move.link_fault(), move.round, moments);
  if (const auto* cue = std::get_if<Cue>(&move.event)) {
    return fmt::format("process {} gets the input {}", cue->node, brief(cue->value, 60));
  }
  const Rumor& rumor = *move.rumor();
  if (const broadcast::Number value = broadcast::number_of(rumor.data);
      moments.round_ms > 0 && broadcast::data_of(static_cast<std::uint32_t>(value)) == rumor.data) {
    return fmt::format("process {} is given the value {}", move.node(), value);
  }
  return fmt::format("process {} is injected with rumor {} for {}, due in round {}", move.node(),
                     short_hex(rumor.data), listed(rumor.to), move.round + rumor.deadline);
}

std::string tell(const Move& move, const std::optional<ProgramContext>& backstage,
                 Moments moments) {
  const std::string own = backstage && backstage->tell ? backstage->tell(move) : "";
  return own.empty() ? tell(move, moments) : own;
}

std::string tell(const Exhibit& exhibit) {
  if (!exhibit.from) {
    return fmt::format("process {} has {} as its source", exhibit.to, short_hex(exhibit.piece));
  }
  std::string text = fmt::format("a {}message from {} to {}",
                                 exhibit.kind.empty() ? "" : '"' + exhibit.kind + "\" ",
                                 *exhibit.from, exhibit.to);
  if (!exhibit.piece.empty()) text += " carries " + short_hex(exhibit.piece);
  if (exhibit.field.empty()) return exhibit.piece.empty() ? text + " arrives" : text;
  return text + (exhibit.piece.empty() ? " carries the field " : " in the field ") + exhibit.field;
}

std::string tell_cast(const Header& header) {
  std::map<std::string, std::vector<std::string>> holders;
  for (const auto& [node, name] : header.roles) holders[name].push_back(std::to_string(node));
  std::string text;
  for (const auto& [role, nodes] : holders) text += fmt::format("\n  {}: {}", role, listed(nodes));
  std::vector<std::string> draws;
  draws.reserve(header.draws.size());
  for (const auto& [round, node, index, value] : header.draws) {
    draws.push_back(
        fmt::format("draw {} of process {} in round {} is {}", index, node, round, value));
  }
  if (!draws.empty()) text += "\n  fixed: " + listed(std::move(draws));
  if (!header.graph || header.graph->empty()) return text;
  std::vector<std::string> edges;
  for (const auto& [low, high] : *header.graph) edges.push_back(fmt::format("{}-{}", low, high));
  return text + "\n  edges: " + listed(std::move(edges));
}

// A log's text may have newlines, and none of its lines may pass for one of ours.
std::string indented(std::string text) {
  constexpr std::string_view margin = "\n    | ";
  for (std::size_t at = 0; (at = text.find('\n', at)) != std::string::npos; ++at) {
    if (!std::string_view(text).substr(at).starts_with(margin)) text.replace(at, 1, margin);
  }
  return text;
}

std::string cut_short(std::string_view line) {
  constexpr std::size_t longest = 160;
  return fmt::format("{}{}", line.substr(0, longest), line.size() > longest ? "..." : "");
}

// The last lines, since those lead to the violation.
std::vector<Line> tell(std::span<const Log> logs) {
  constexpr std::size_t most_log_lines = 24;
  std::vector<Line> lines;
  for (const auto& [round, node, text] : logs) {
    for (std::string_view rest = text; !rest.empty();) {
      std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      line = line.substr(0, line.find_last_not_of(" \t\r") + 1);
      if (line.empty()) continue;
      lines.emplace_back(round, fmt::format("process {} logs: {}", node, cut_short(line)));
    }
  }
  if (const std::size_t count = lines.size(); count > most_log_lines) {
    lines.erase(lines.begin(), lines.end() - most_log_lines);
    lines.front().second =
        fmt::format("({} earlier lines of log are left out)", count - most_log_lines + 1);
  }
  return lines;
}

// What a server logs as it starts is a banner, and the same in every run.
std::vector<Log> without_banners(std::span<const Log> logs, std::span<const Move> moves) {
  std::set<ProcessId> started;
  std::vector<Log> rest;
  for (const Log& log : logs) {
    const bool restarts = std::ranges::any_of(moves, [&](const Move& move) {
      return move.round == log.round && move.node() == log.node &&
             std::holds_alternative<Restart>(move.event);
    });
    const bool starts = started.insert(log.node).second || restarts;
    if (!starts || std::ranges::count(log.text, '\n') <= 1) rest.push_back(log);
  }
  return rest;
}

// The logs of servers, and what those that the violation names have answered.
std::vector<Line> tell_servers(const Outcome& failed, const Violation& violation) {
  std::vector<Line> lines =
      tell(without_banners(logs_before_violation(failed), failed.scenario.moves));
  for (const auto& [round, node, text] : failed.backstage->notes) {
    if (std::ranges::count(violation.nodes, node) > 0) lines.emplace_back(round, cut_short(text));
  }
  return lines;
}

// Of too many moves, those that bear most on the violation: the injection of a rumor that it names,
// then the latest moves at its own processes, then those on their links.
std::vector<const Move*> most_telling(std::span<const Move> moves, const Violation& violation) {
  const auto is_named = [&](ProcessId id) { return std::ranges::count(violation.nodes, id) > 0; };
  const auto weight = [&](const Move* move) {
    if (const Rumor* rumor = move->rumor()) {
      return violation.text.find(short_hex(rumor->data)) != std::string::npos ? 3 : 0;
    }
    const LinkFault* fault = move->link_fault();
    if (fault == nullptr) return is_named(move->node()) ? 2 : 0;
    const bool touches = is_named(fault->node) || std::ranges::any_of(fault->from, is_named) ||
                         std::ranges::any_of(fault->to, is_named, &Link::peer);
    return touches ? 1 : 0;
  };
  std::vector<const Move*> told;
  for (auto move = moves.rbegin(); move != moves.rend(); ++move) {
    if (moves.size() <= most_lines || weight(&*move) > 0) told.push_back(&*move);
  }
  std::ranges::stable_sort(told, std::greater(), weight);
  told.resize(std::min(told.size(), most_lines));
  std::ranges::sort(told);
  return told;
}

}  // namespace

std::span<const Log> logs_before_violation(const Outcome& failed) {
  // Nodes on timers mostly log the harness's reads by then. Their logs are in the trace.
  if (!failed.backstage || failed.backstage->is_timed || !failed.backstage->has_telling_logs)
    return {};
  const std::vector<Log>& logs = failed.backstage->logs;
  const Round round = failed.report.first_violated()->finding.violation->round;
  // The violation quotes a server's last words itself.
  const bool has_last_words =
      failed.backstage->round_ms > 0 && failed.report.first_violated()->property == "no-abort";
  return {logs.begin(),
          std::ranges::upper_bound(logs, round - (has_last_words ? 1 : 0), {}, &Log::round)};
}

std::string tell_move(const Move& move) { return tell(move, {}); }

std::string tell_move(const Move& move, const Header& header) {
  return tell(move, {round_ms_of(header).value_or(0)});
}

std::string tell_story(const Outcome& failed) {
  const Header& header = failed.scenario.header;
  const Violation& violation = *failed.report.first_violated()->finding.violation;
  std::string story =
      fmt::format("  {} of {}", counted(header.n, "process", "processes"), header.protocol);
  const Moments moments{failed.backstage && failed.backstage->round_ms > 0
                            ? failed.backstage->round_ms
                            : round_ms_of(header).value_or(0)};
  for (const auto& [name, value] : *header.params.get<Value::Object>()) {
    if (name == "round-ms" && moments.round_ms > 0) continue;
    story += fmt::format(", {}={}", one_line(name), brief(value, 24));
  }

  std::vector<Line> lines;
  const auto& moves = failed.scenario.moves;
  const std::size_t before =
      std::ranges::upper_bound(moves, violation.round, {}, &Move::round) - moves.begin();
  for (const Move* move : most_telling(std::span(moves).first(before), violation)) {
    lines.emplace_back(move->round, tell(*move, failed.backstage, moments));
  }
  if (lines.size() < before) {
    story += fmt::format(", after {}", counted(before, "event"));
    if (!lines.empty()) story += ", of which these bear most on it";
  }
  for (std::size_t i = 0; i < std::min(violation.witness.size(), most_lines); ++i) {
    lines.emplace_back(violation.witness[i].round, tell(violation.witness[i]));
  }
  const bool has_servers = failed.backstage && failed.backstage->has_packets;
  std::ranges::move(
      has_servers ? tell_servers(failed, violation) : tell(logs_before_violation(failed)),
      std::back_inserter(lines));
  if (failed.backstage && !has_servers && failed.report.total_messages <= most_listed) {
    for (const Log& note : failed.backstage->notes)
      lines.emplace_back(note.round, cut_short(note.text));
  }
  std::ranges::stable_sort(lines, {}, &Line::first);

  if (failed.backstage && failed.backstage->has_packets) {
    story += "\n  process 0 has the address 127.1.0.1, and the others follow";
  }
  story += tell_cast(header);
  const std::size_t width = std::to_string(violation.round).size();
  for (const auto& [round, text] : lines) {
    const double seconds = static_cast<double>(round * moments.round_ms) / 1000;
    story += moments.round_ms > 0 ? fmt::format("\n  {:6.{}f} s  {}", seconds,
                                                moments.round_ms % 10 == 0 ? 2 : 3, text)
                                  : fmt::format("\n  round {:>{}}  {}", round, width, text);
  }
  story += fmt::format("\n  So {}\n", with_full_stop(indented(violation.text)));
  if (!violation.method.empty()) story += fmt::format("  How: {}.\n", violation.method);
  return printable(story);
}

}  // namespace hearsay
