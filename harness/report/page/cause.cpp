#include "harness/report/page/cause.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace hearsay::page {
namespace {

// Follows some parts through the run, up to the violation.
class PartTracer {
 public:
  PartTracer(const History& history, Cause& cause)
      : history_(history), cause_(cause), locator_(history, cause.parts) {
    for (const Move& move : history.scenario.moves) {
      if (cause.kind != Cause::Kind::leak && std::holds_alternative<Crash>(move.event)) {
        crashes_[move.node()].push_back(move.round);
      }
    }
    for (const Injected& injected : history.rumors) {
      const auto part = std::ranges::find(cause.parts, injected.rumor.data);
      if (part == cause.parts.end()) continue;
      take(part - cause.parts.begin(), injected.source, injected.round, std::nullopt);
    }
    const FlightIndex end = history.flights_in(0, cause.violation.round).second;
    for (FlightIndex index = 0; index < end; ++index) follow(index);
  }

  const PartLocator& locator() const { return locator_; }
  // The messages that brought a part to a process without it, or would have if they had arrived.
  const std::map<FlightIndex, PartIndex>& news() const { return news_; }

  // Adds the messages by which a part came to a process by a round.
  void trace_back(PartIndex part, ProcessId process, Round round) {
    for (const Holding* holding = held(part, process, round); holding && holding->flight;) {
      cause_.flights.emplace(*holding->flight, part);
      const Flight& flight = history_.flights[*holding->flight];
      holding = held(part, flight.from, flight.sent());
    }
  }

 private:
  void follow(FlightIndex index) {
    const Flight& flight = history_.flights[index];
    for (const PartIndex part : locator_.of(flight)) {
      if (held(part, flight.from, flight.sent()) == nullptr) {
        if (history_.has_numbered_rumors) continue;  // the number means something else
        take(part, flight.from, flight.sent(), std::nullopt);
      }
      if (travels_later_in_time(index)) continue;
      if (flight.from == flight.to || held(part, flight.to, flight.round) != nullptr) continue;
      news_.emplace(index, part);
      if (!flight.lost) take(part, flight.to, flight.round, index);
    }
  }

  bool travels_later_in_time(FlightIndex index) const {
    const auto copy = history_.copies.find(index);
    return copy != history_.copies.end() &&
           history_.flights[copy->second].round <= cause_.violation.round;
  }

  const Holding* held(PartIndex part, ProcessId process, Round round) const {
    for (auto [entry, end] = places_.equal_range({part, process}); entry != end; ++entry) {
      const Holding& holding = cause_.holdings[entry->second];
      if (holding.since <= round && round < holding.until) return &holding;
    }
    return nullptr;
  }

  void take(PartIndex part, ProcessId process, Round since, std::optional<FlightIndex> flight) {
    const std::vector<Round>& crashes = crashes_[process];
    const auto crash = std::ranges::upper_bound(crashes, since);
    places_.emplace(std::pair(part, process), cause_.holdings.size());
    cause_.holdings.push_back(
        {part, process, since, crash == crashes.end() ? never : *crash, flight});
  }

  const History& history_;
  Cause& cause_;
  PartLocator locator_;
  std::map<ProcessId, std::vector<Round>> crashes_;
  std::multimap<std::pair<PartIndex, ProcessId>, std::size_t> places_;  // in cause_.holdings
  std::map<FlightIndex, PartIndex> news_;
};

// A violation names a rumor by the ends of its data, which other rumors may share.
std::vector<RumorIndex> named_in(const History& history, const Violation& violation) {
  std::vector<RumorIndex> named;
  for (RumorIndex rumor = 0; rumor < history.rumors.size(); ++rumor) {
    const Injected& injected = history.rumors[rumor];
    if (injected.round > violation.round) break;
    const std::string name = injected.name();
    for (const char* before : {"rumor ", "rumors ", " and ", "delivers "}) {
      const std::size_t at = violation.text.find(before + name);
      if (at == std::string::npos) continue;
      if (hex_digit(violation.text[at + std::string_view(before).size() + name.size()]) < 0) {
        named.push_back(rumor);
        break;
      }
    }
  }
  return named;
}

void find_leak(const History& history, Cause& cause) {
  const std::vector<Exhibit>& witness = cause.violation.witness;
  Bytes sum(witness.front().piece.size());
  for (const Exhibit& exhibit : witness) {
    cause.parts.push_back(exhibit.piece);
    xor_into(sum, exhibit.piece);
  }
  const auto leaked = std::ranges::find_if(
      cause.rumors, [&](RumorIndex rumor) { return history.rumors[rumor].rumor.data == sum; });
  if (leaked != cause.rumors.end()) cause.rumors = {*leaked};

  PartTracer tracer(history, cause);
  for (PartIndex part = 0; part < witness.size(); ++part) {
    const Exhibit& exhibit = witness[part];
    for (auto [index, end] = history.flights_in(exhibit.round, exhibit.round); index < end;
         ++index) {
      const Flight& flight = history.flights[index];
      if (flight.from != exhibit.from || flight.to != exhibit.to) continue;
      if (!std::ranges::binary_search(tracer.locator().of(flight), part)) continue;
      cause.flights.emplace(index, part);
      tracer.trace_back(part, flight.from, flight.sent());
      break;
    }
  }
}

// Leaves all of them if none passes.
template <class Test>
void narrow(std::vector<FlightIndex>& flights, const Test& passes) {
  if (std::ranges::any_of(flights, passes)) std::erase_if(flights, std::not_fn(passes));
}

// The pieces need not stand in the bodies as they are, so they only help to tell messages apart.
void find_witness(const History& history, Cause& cause) {
  std::vector<Bytes> pieces;
  for (const Exhibit& exhibit : cause.violation.witness) {
    if (!exhibit.piece.empty()) pieces.push_back(exhibit.piece);
  }
  const PartLocator locator(history, pieces);
  std::set<FlightIndex> certain;
  for (const Exhibit& exhibit : cause.violation.witness) {
    std::vector<FlightIndex> alike;
    for (auto [index, end] = history.flights_in(exhibit.round, exhibit.round); index < end;
         ++index) {
      const Flight& flight = history.flights[index];
      if (flight.from == exhibit.from && flight.to == exhibit.to) alike.push_back(index);
    }
    narrow(alike, [&](FlightIndex index) {
      return !exhibit.kind.empty() &&
             history.kinds[history.flights[index].kind] == kind_name(exhibit.kind);
    });
    narrow(alike, [&](FlightIndex index) {
      return std::ranges::any_of(locator.of(history.flights[index]),
                                 [&](PartIndex part) { return pieces[part] == exhibit.piece; });
    });
    for (const FlightIndex index : alike) cause.flights.emplace(index, 0);
    if (alike.size() == 1) certain.insert(alike.front());
  }
  for (const auto& [index, part] : cause.flights) {
    if (!certain.contains(index)) cause.guesses.insert(index);
  }
}

std::vector<Bytes> pieces_of_false_rumor(const History& history, const Violation& violation) {
  for (const Delivered& delivery :
       std::ranges::equal_range(history.deliveries, violation.round, {}, &Delivered::round)) {
    if (violation.nodes == std::vector{delivery.node} && !delivery.false_data.empty() &&
        violation.text.find("delivers " + delivery.name) != std::string::npos) {
      return pieces_that_make(history, delivery.false_data, delivery.node, delivery.round);
    }
  }
  return {};
}

std::optional<RumorIndex> rumor_behind(const History& history, const Cause& cause, PartIndex part) {
  const auto first = std::ranges::find(cause.holdings, part, &Holding::part);
  for (RumorIndex rumor = 0; rumor < history.rumors.size(); ++rumor) {
    const Injected& injected = history.rumors[rumor];
    if (injected.source != first->process || first->since < injected.round ||
        first->since > injected.due()) {
      continue;
    }
    if (std::ranges::count(parts_of(history, rumor), cause.parts[part]) > 0) return rumor;
  }
  return std::nullopt;
}

// The messages that brought each piece since the process last crashed, or else the last before.
void find_false_rumor(const History& history, Cause& cause) {
  const ProcessId process = cause.violation.nodes.front();
  Round crashed = 0;
  for (const Move& move : history.scenario.moves) {
    if (move.round > cause.violation.round) break;
    if (move.node() == process && std::holds_alternative<Crash>(move.event)) crashed = move.round;
  }
  PartTracer tracer(history, cause);
  cause.origins.resize(cause.parts.size());
  std::map<PartIndex, FlightIndex> earliest;
  for (FlightIndex index = history.flights_in(0, cause.violation.round).second; index-- > 0;) {
    const Flight& flight = history.flights[index];
    if (flight.lost || flight.to != process) continue;
    for (const PartIndex part : tracer.locator().of(flight)) {
      std::optional<FlightIndex>& last = cause.origins[part].flight;
      if (last && flight.round < crashed) continue;
      if (!last) last = index;
      earliest[part] = index;
      cause.flights.emplace(index, part);
    }
  }
  for (const auto& [part, index] : earliest) {
    tracer.trace_back(part, history.flights[index].from, history.flights[index].sent());
  }
  std::set<RumorIndex> rumors;
  for (PartIndex part = 0; part < cause.parts.size(); ++part) {
    const std::optional<RumorIndex> rumor = rumor_behind(history, cause, part);
    cause.origins[part].rumor = rumor;
    if (rumor) rumors.insert(*rumor);
  }
  cause.rumors.assign(rumors.begin(), rumors.end());
}

std::optional<RumorIndex> missed_rumor(const History& history, const Cause& cause) {
  const auto& [round, nodes, text, witness, method] = cause.violation;
  for (const RumorIndex rumor : cause.rumors) {
    const Injected& injected = history.rumors[rumor];
    if (nodes.size() == 1 && injected.due() == round && injected.rumor.is_for(nodes[0]) &&
        history.delivery_of(rumor, nodes[0]) > round) {
      return rumor;
    }
  }
  return std::nullopt;
}

// The value that a process lacks in its last read. Only that process is then at fault.
std::optional<RumorIndex> lost_value(const History& history, const Violation& violation,
                                     Cause& cause) {
  for (RumorIndex rumor = 0; rumor < history.rumors.size() && !violation.nodes.empty(); ++rumor) {
    for (const char* verb : {" lacks ", " has lost "}) {
      if (violation.text.find(verb + history.rumors[rumor].name() + " in ") == std::string::npos)
        continue;
      cause.violation.nodes = {violation.nodes.front()};
      return rumor;
    }
  }
  return std::nullopt;
}

// The flights that pass the test, of the last round up to this one that has any.
template <class Test>
std::vector<FlightIndex> last_flights(const History& history, Round round, const Test& passes) {
  std::vector<FlightIndex> found;
  for (FlightIndex index = history.flights_in(0, round).second; index-- > 0;) {
    const Flight& flight = history.flights[index];
    if (!found.empty() && flight.round < history.flights[found.front()].round) break;
    if (passes(flight)) found.push_back(index);
  }
  return found;
}

// How the rumor came to the processes at fault, if there is a rumor, and the last that they heard.
void find_last_news(const History& history, Cause& cause) {
  const Violation& violation = cause.violation;
  if (!cause.rumors.empty()) {
    cause.parts = parts_of(history, cause.rumors.front());
    PartTracer tracer(history, cause);
    for (PartIndex part = 0; part < cause.parts.size(); ++part) {
      for (const ProcessId node : violation.nodes) tracer.trace_back(part, node, violation.round);
    }
  }
  const ProcessSet at_fault(violation.nodes);
  const auto is_heard = [&](const Flight& one) { return !one.lost && at_fault.contains(one.to); };
  for (const FlightIndex index : last_flights(history, violation.round, is_heard)) {
    if (cause.flights.emplace(index, 0).second) cause.guesses.insert(index);
  }
}

// How a rumor spread; or what is still sent; or, as a guess, what each process had just heard when
// it came to what it last observed.
void find_unsettled(const History& history, const std::string& property, Cause& cause) {
  if (property == "members") cause.field = "alive";
  if (property == "convergence") cause.field = "state";
  for (const ProcessId node : cause.violation.nodes) {
    if (property == "quiescence") {
      const auto is_sent = [&](const Flight& one) { return one.from == node && one.counts(); };
      for (const FlightIndex index : last_flights(history, cause.violation.round, is_sent)) {
        cause.flights.emplace(index, 0);
      }
    }
    const Observed* observed = history.last_observed(node, cause.field);
    const Move* change = history.last_change(node);
    const bool is_down = change != nullptr && change->change() == Liveness::Change::crash;
    if (observed == nullptr || is_down) continue;
    cause.observed.emplace(node, *observed);
    if (cause.field.empty()) continue;
    const auto is_heard = [&](const Flight& one) { return one.to == node && !one.lost; };
    for (const FlightIndex index : last_flights(history, observed->since, is_heard)) {
      cause.flights.emplace(index, 0);
      cause.guesses.insert(index);
    }
  }
  if (property != "agreement" || cause.rumors.empty()) return;
  cause.parts = parts_of(history, cause.rumors.front());
  cause.flights = PartTracer(history, cause).news();
}

}  // namespace

Cause cause_of(const History& history, const Judged& violated) {
  Cause cause{.violation = *violated.finding.violation};
  std::ranges::sort(cause.violation.nodes);
  cause.rumors = named_in(history, cause.violation);
  const Round round = cause.violation.round;
  const std::optional<RumorIndex> missed =
      history.has_numbered_rumors ? lost_value(history, *violated.finding.violation, cause)
                                  : missed_rumor(history, cause);
  if (violated.property == "integrity") {
    cause.parts = pieces_of_false_rumor(history, cause.violation);
  }
  if (!cause.parts.empty()) {
    cause.kind = Cause::Kind::false_rumor;
    find_false_rumor(history, cause);
  } else if (!cause.violation.method.empty()) {
    cause.kind = Cause::Kind::leak_by_method;
    find_witness(history, cause);
  } else if (!cause.violation.witness.empty()) {
    cause.kind = Cause::Kind::leak;
    find_leak(history, cause);
  } else if (missed && violated.property.ends_with("delivery")) {
    cause.kind = Cause::Kind::missed_delivery;
    cause.rumors = {*missed};
    cause.parts = history.has_numbered_rumors
                      ? std::vector<Bytes>{history.rumors[*missed].rumor.data}
                      : parts_of(history, *missed);
    cause.flights = PartTracer(history, cause).news();
  } else if (std::ranges::count(settled_properties(), violated.property, &Property::name) > 0) {
    cause.kind = Cause::Kind::unsettled;
    find_unsettled(history, violated.property, cause);
  } else if (violated.property == "budget") {
    cause.kind = Cause::Kind::over_budget;
    for (auto [index, end] = history.flights_in(round, round); index < end; ++index) {
      if (history.flights[index].counts()) cause.flights.emplace(index, 0);
    }
  } else {
    find_last_news(history, cause);
  }
  std::ranges::stable_sort(cause.holdings, {}, &Holding::since);
  return cause;
}

}  // namespace hearsay::page
