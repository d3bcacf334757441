#include "harness/report/page/explanation.hpp"

#include <algorithm>
#include <set>
#include <span>

#include <fmt/format.h>

#include "harness/formats/io/text.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/page/unsettled.hpp"
#include "harness/report/page/witness.hpp"

namespace hearsay::page {
namespace {

using Tone = Table::Tone;
using Row = std::vector<Table::Cell>;

constexpr std::size_t most_pieces_in_a_row = 8;

bool is_at_fault(const Cause& cause, ProcessId process) {
  return std::ranges::binary_search(cause.violation.nodes, process);
}

std::string standing_of(const History& history, const Cause& cause, ProcessId process) {
  for (const RumorIndex rumor : cause.rumors) {
    if (history.rumors[rumor].source == process) return "source";
    if (history.rumors[rumor].rumor.is_for(process)) return "destination";
  }
  return "outsider";
}

std::string how_held(const History& history, const Cause& cause, const Holding& holding) {
  if (holding.flight) {
    const Flight& flight = history.flights[*holding.flight];
    return fmt::format(
        "{}, from {}{}", history.moments().name(holding.since), flight.from,
        flight.late_by > 0 ? ", " + history.moments().length(flight.late_by) + " late" : "");
  }
  const bool is_injected = std::ranges::any_of(history.rumors, [&](const Injected& injected) {
    return injected.source == holding.process && injected.rumor.data == cause.parts[holding.part];
  });
  return fmt::format("{}, {}", history.moments().name(holding.since),
                     is_injected ? "injected" : "made it");
}

struct Holder {
  ProcessId process = 0;
  std::vector<const Holding*> holdings;
};

// In the order in which they first held a part. Those at fault are there even if they held none.
std::vector<Holder> holders_in(const Cause& cause) {
  std::vector<Holder> holders;
  std::map<ProcessId, std::size_t> places;
  const auto holder = [&](ProcessId process) -> Holder& {
    const auto [place, is_new] = places.try_emplace(process, holders.size());
    return is_new ? holders.emplace_back(process) : holders[place->second];
  };
  for (const Holding& holding : cause.holdings) {
    holder(holding.process).holdings.push_back(&holding);
  }
  for (const ProcessId process : cause.violation.nodes) holder(process);
  return holders;
}

// A row for each of the first holders, and for those at fault.
template <class Cells>
void add_holders(Table& table, const History& history, const Cause& cause, const Cells& add_cells) {
  const std::vector<Holder> holders = holders_in(cause);
  for (const Holder& holder : holders) {
    const bool at_fault = is_at_fault(cause, holder.process);
    if (table.rows.size() >= (at_fault ? 2 : 1) * most_rows) continue;
    const Tone tone = at_fault ? Tone::bad : Tone::plain;
    table.rows.push_back({{std::to_string(holder.process), tone},
                          {standing_of(history, cause, holder.process), tone}});
    add_cells(holder, table.rows.back());
  }
  if (table.rows.size() == holders.size()) return;
  table.note += fmt::format(" Left out: {} that held some later.",
                            counted(holders.size() - table.rows.size(), "process", "processes"));
}

Table pieces_held(const History& history, const Cause& cause) {
  const std::size_t shown = std::min(cause.parts.size(), most_pieces_in_a_row);
  Table table{.title = "Who held which piece, from when",
              .head = {"process", "is"},
              .note = "A process holds all that it ever sent or received, across restarts."};
  for (PartIndex part = 0; part < shown; ++part) table.head.push_back(short_hex(cause.parts[part]));
  if (shown < cause.parts.size()) {
    table.note += fmt::format(" These are the first {} of {} pieces.", shown, cause.parts.size());
  }
  add_holders(table, history, cause, [&](const Holder& holder, Row& row) {
    for (PartIndex part = 0; part < shown; ++part) {
      const auto held = std::ranges::find(holder.holdings, part, &Holding::part);
      const bool is_held = held != holder.holdings.end();
      row.push_back({is_held ? how_held(history, cause, **held) : "", row.front().tone});
    }
  });
  return table;
}

std::string parts_named(const Cause& cause, const std::set<PartIndex>& parts) {
  if (parts.contains(0)) return "the rumor";
  return fmt::format("{} of its {} shares", parts.size(), cause.parts.size() - 1);
}

std::set<PartIndex> parts_held_by(const Cause& cause, ProcessId process) {
  std::set<PartIndex> parts;
  for (const Holding& holding : cause.holdings) {
    if (holding.process == process) parts.insert(holding.part);
  }
  return parts;
}

std::string what_it_did(const History& history, const Cause& cause, const Holder& holder) {
  std::set<ProcessId> told;
  for (const auto& [index, part] : cause.flights) {
    const Flight& flight = history.flights[index];
    if (flight.from == holder.process && !flight.lost) told.insert(flight.to);
  }
  std::vector<std::string> deeds;
  const Round delivered = history.delivery_of(cause.rumors.front(), holder.process);
  if (delivered != never)
    deeds.push_back((history.has_numbered_rumors ? "first read it " : "delivered it ") +
                    history.moments().when(delivered));
  if (!holder.holdings.empty()) {
    deeds.push_back(told.empty() ? "told nobody new"
                                 : shortened(fmt::format("told {}", fmt::join(told, ", ")), 60));
    const Round crash = holder.holdings.front()->until;
    if (crash <= cause.violation.round) deeds.push_back("crashed " + history.moments().when(crash));
  }
  return fmt::format("{}", fmt::join(deeds, "; "));
}

Table reach_of_rumor(const History& history, const Cause& cause) {
  Table table{.title = "How far it got", .head = {"process", "is", "held", "since", "then"}};
  add_holders(table, history, cause, [&](const Holder& holder, Row& row) {
    const bool has_some = !holder.holdings.empty();
    const Tone tone = row.front().tone;
    row.push_back(
        {has_some ? parts_named(cause, parts_held_by(cause, holder.process)) : "nothing", tone});
    row.push_back({has_some ? how_held(history, cause, *holder.holdings.front()) : "", tone});
    row.push_back({what_it_did(history, cause, holder), tone});
  });
  return table;
}

Table losses_of_rumor(const History& history, const Cause& cause) {
  Table table{.title = "Lost on the way",
              .head = {history.moments().heading(), "from", "to", "kind", "why"},
              .note = "Each would have brought its recipient something new."};
  std::vector<const Flight*> lost;
  for (const auto& [index, part] : cause.flights) {
    const Flight& flight = history.flights[index];
    if (flight.lost && flight.timing != Timing::held_back) lost.push_back(&flight);
  }
  for (const Flight* flight : std::span(lost).last(std::min(lost.size(), most_rows))) {
    const Tone tone = is_at_fault(cause, flight->to) ? Tone::bad : Tone::plain;
    table.rows.push_back({{history.moments().cell(flight->round), tone},
                          {std::to_string(flight->from), tone},
                          {std::to_string(flight->to), tone},
                          {history.kinds[flight->kind], tone},
                          {why_lost(history, *flight), tone}});
  }
  if (lost.size() > most_rows) {
    table.note += fmt::format(" These are the last {} of {}.", most_rows, with_commas(lost.size()));
  }
  return table;
}

// Of a flight that did not arrive.
std::string fate_of(const History& history, const Flight& flight) {
  return flight.timing == Timing::held_back ? "held back for too long"
                                            : "lost: " + why_lost(history, flight);
}

std::string where_it_stopped(const History& history, const Cause& cause) {
  const ProcessId destination = cause.violation.nodes.front();
  const std::set<PartIndex> held = parts_held_by(cause, destination);
  std::vector<Bytes> parts;
  parts.reserve(held.size());
  for (const PartIndex part : held) parts.push_back(cause.parts[part]);
  if (add_up_to(parts, cause.parts.front())) {
    return fmt::format(
        "It stopped in process {} itself, which held {} and did not deliver in time.", destination,
        held.contains(0) ? "the rumor" : "shares that add up to it");
  }
  if (cause.flights.empty()) {
    return "No message to another process is seen to carry it or a share of it. Either it never "
           "left its source, or it travels in an encoding that only --decode can read.";
  }
  std::string text;
  if (!held.empty()) {
    text = fmt::format("Process {} held {}, too few to add up to it. ", destination,
                       parts_named(cause, held));
  }
  const Flight* last = nullptr;
  const Flight* last_lost = nullptr;
  for (const auto& [index, part] : cause.flights) {
    last = &history.flights[index];
    if (last->lost && last->to == destination) last_lost = last;
  }
  if (last_lost != nullptr) {
    return text + fmt::format("Its last chance was a message from {} to {} {}, which was {}.",
                              last_lost->from, destination,
                              history.moments().when(last_lost->round),
                              fate_of(history, *last_lost));
  }
  return text +
         fmt::format("Nobody sent {} to process {} in time. It last spread from {} to {} {}{}.",
                     held.empty() ? "it" : "the rest", destination, last->from, last->to,
                     history.moments().when(last->round),
                     last->lost ? ", and that was " + fate_of(history, *last) : "");
}

void add_spread(Section& section, const History& history, const Cause& cause) {
  section.pictures.emplace_back(reach_of_rumor(history, cause));
  Table losses = losses_of_rumor(history, cause);
  if (!losses.rows.empty()) section.pictures.emplace_back(std::move(losses));
}

bool is_cut(const History& history, const Flight& flight) {
  return flight.from != flight.to &&
         std::ranges::any_of(history.scenario.moves, [&](const Move& move) {
           const LinkFault* cut = move.link_fault();
           return cut != nullptr && move.round <= flight.round &&
                  flight.round < move.round + cut->rounds &&
                  std::ranges::binary_search(cut->from, flight.from) &&
                  std::ranges::binary_search(cut->to, Link{flight.to});
         });
}

Section missed_delivery(const History& history, const Cause& cause) {
  const Injected& injected = history.rumors[cause.rumors.front()];
  std::set<ProcessId> reached;
  for (const Holding& holding : cause.holdings) reached.insert(holding.process);
  reached.erase(injected.source);
  Section section{
      .title = "Where the rumor stopped",
      .paragraphs = {
          fmt::format("Rumor {} started at process {} {}. By {}, when it "
                      "fell due, {} had reached {} of the {}.",
                      injected.name(), injected.source, history.moments().when(injected.round),
                      history.moments().name(injected.due()),
                      cause.parts.size() > 1 ? "it or some of its shares" : "it",
                      reached.empty() ? "none" : with_commas(reached.size()),
                      counted(history.scenario.header.n - 1, "other process", "other processes")),
          where_it_stopped(history, cause)}};
  if (injected.is_numbered) {
    section.paragraphs.emplace_back(
        "A message is taken to carry the value if its sender had the value and the number stands "
        "in its body.");
  } else if (injected.put_off_to) {
    section.paragraphs.front() += fmt::format(
        " Faults had put that off from round {}: its deadline counts from their end, in round {}.",
        injected.round + injected.rumor.deadline, injected.due() - injected.rumor.deadline);
  }
  add_spread(section, history, cause);
  return section;
}

}  // namespace

std::string why_lost(const History& history, const Flight& flight) {
  if (flight.is_astray()) return "its address was void";
  const std::vector<Move>& moves = history.scenario.moves;
  const auto end = std::ranges::upper_bound(moves, flight.round, {}, &Move::round);
  const auto change = std::find_if(std::reverse_iterator(end), moves.rend(), [&](const Move& move) {
    return move.node() == flight.to && move.change();
  });
  const auto is_now = [&] { return change->round == flight.round; };
  if (change != moves.rend() && std::holds_alternative<Crash>(change->event)) {
    return is_now() ? "its recipient crashed" : "its recipient was down";
  }
  if (change != moves.rend() && std::holds_alternative<Pause>(change->event)) {
    return "its recipient was paused";
  }
  if (is_cut(history, flight)) return "its link was cut";
  if (flight.late_by > 0) return "the network did not carry it";  // no other move can name it
  for (const Move& move : std::ranges::equal_range(moves, flight.round, {}, &Move::round)) {
    if (move.node() != flight.from) continue;
    const auto* crash = std::get_if<Crash>(&move.event);
    if (crash != nullptr && !std::ranges::binary_search(crash->reach, Link{flight.to})) {
      return "its sender crashed";
    }
    const auto* drop = std::get_if<Drop>(&move.event);
    if (drop != nullptr && drop->kind == LinkFault::Kind::drop &&
        std::ranges::binary_search(drop->to, flight.to, {}, &Link::peer)) {
      return "the adversary dropped it";
    }
  }
  if (change != moves.rend() && is_now() && std::holds_alternative<Restart>(change->event)) {
    return "its recipient was restarting";
  }
  return "the network did not carry it";
}

std::optional<Section> explanation_of(const History& history, const Cause& cause) {
  const Violation& violation = cause.violation;
  if (cause.kind == Cause::Kind::missed_delivery) return missed_delivery(history, cause);
  if (cause.kind == Cause::Kind::unsettled) {
    Section section = what_did_not_settle(history, cause);
    if (!cause.parts.empty()) add_spread(section, history, cause);
    return section;
  }
  if (cause.kind == Cause::Kind::leak) {
    return Section{.title = "How the secret leaked",
                   .pictures = {pieces_held(history, cause), xor_of_pieces(history, cause)}};
  }
  if (cause.kind == Cause::Kind::false_rumor) {
    return Section{.title = "Where the false rumor came from",
                   .pictures = {xor_of_false_rumor(history, cause)}};
  }
  if (cause.kind != Cause::Kind::leak_by_method) return std::nullopt;
  Section section{.title = "How the secret leaked",
                  .paragraphs = {as_sentence(violation.text), as_sentence(violation.method)}};
  if (!violation.witness.empty()) section.pictures.emplace_back(messages_of_witness(violation));
  return section;
}

}  // namespace hearsay::page
