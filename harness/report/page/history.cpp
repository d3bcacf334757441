#include "harness/report/page/history.hpp"

#include <algorithm>
#include <array>
#include <ranges>
#include <utility>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/result.hpp"
#include "harness/sandbox/packet.hpp"

namespace hearsay::page {
namespace {

constexpr std::uint32_t most_kinds = 64;
constexpr std::size_t longest_kind = 32;

template <class Map, class Key>
std::uint32_t number_in(Map& numbers, Key&& key) {
  const auto next = static_cast<std::uint32_t>(numbers.size());
  return numbers.try_emplace(std::forward<Key>(key), next).first->second;
}

}  // namespace

std::string kind_name(std::string_view kind) {
  return kind.empty() ? "untyped" : printable(shortened(kind, longest_kind));
}

Round History::delivery_of(RumorIndex rumor, ProcessId node) const {
  const auto from =
      std::ranges::lower_bound(deliveries, rumors[rumor].round, {}, &Delivered::round);
  const auto found = std::find_if(from, deliveries.end(), [&](const Delivered& delivery) {
    return delivery.node == node && delivery.rumor == rumor;
  });
  return found == deliveries.end() ? never : found->round;
}

std::pair<FlightIndex, FlightIndex> History::flights_in(Round first, Round last) const {
  return {std::ranges::lower_bound(flights, first, {}, &Flight::round) - flights.begin(),
          std::ranges::upper_bound(flights, last, {}, &Flight::round) - flights.begin()};
}

const Observed* History::last_observed(ProcessId node, const std::string& field) const {
  const auto found = observed.find({node, field});
  return found != observed.end() ? &found->second : nullptr;
}

const Move* History::last_change(ProcessId node) const {
  for (const Move& move : std::views::reverse(scenario.moves)) {
    if (move.node() == node && move.change()) return &move;
  }
  return nullptr;
}

std::string History::tell(const Move& move) const {
  if (!has_numbered_rumors || move.rumor() == nullptr) return tell_move(move, scenario.header);
  return "process " + std::to_string(move.node()) + " is given the value " +
         std::to_string(broadcast::number_of(move.rumor()->data));
}

HistoryRecorder::HistoryRecorder(Scenario scenario, Decode decode, bool has_numbered_rumors)
    : history_{.scenario = std::move(scenario), .has_numbered_rumors = has_numbered_rumors},
      decode_(std::move(decode)) {
  for (const Move& move : history_.scenario.moves) {
    const Rumor* rumor = move.rumor();
    if (rumor == nullptr) continue;
    rumor_of_data_.emplace(rumor->data, history_.rumors.size());
    history_.rumors.push_back({move.round, move.node(), *rumor, std::nullopt, has_numbered_rumors});
    shortest_data_ = std::min(shortest_data_, rumor->data.size());
  }
}

void HistoryRecorder::on_round(const RoundEvents& events) {
  for (const Message& message : events.messages) {
    const Body& body = *message.body;
    const std::uint32_t kind = number_in(kind_of_name_, shortened(body.kind(), longest_kind));
    history_.flights.push_back({events.round, message.from, message.to, kind, load_of(body),
                                message.lost, message.is_letter(), timing_of(message, events.round),
                                message.late_by});
  }
  for (const auto& [node, data] : events.deliveries) {
    Delivered delivery{.round = events.round, .node = node, .name = short_hex(data)};
    const auto rumor = rumor_of_data_.find(data);
    if (rumor != rumor_of_data_.end()) delivery.rumor = rumor->second;
    if (history_.has_numbered_rumors) delivery.name = std::to_string(broadcast::number_of(data));
    if (!delivery.rumor || history_.rumors[*delivery.rumor].round > events.round) {
      delivery.false_data = data;
    }
    history_.deliveries.push_back(std::move(delivery));
  }
  for (const Abort& abort : events.aborts) history_.aborts.emplace_back(events.round, abort);
  calm_.on_round(events);
  history_.calm_since = calm_.since();
  if (!requires_settling(history_.scenario.header)) return;
  for (const Observation& observation : events.observations) remember(events.round, observation);
}

// Of the next flight. A late one is a duplicate unless the same message is still held back.
Timing HistoryRecorder::timing_of(const Message& message, Round round) {
  if (!message.is_delayed && message.late_by == 0) return Timing::on_time;
  const std::tuple key(round - message.late_by, message.from, message.to,
                       std::hash<std::string>()(to_json(*message.body)));
  if (message.late_by == 0) {
    held_back_.emplace(key, history_.flights.size());
    return Timing::held_back;
  }
  const auto [original, end] = held_back_.equal_range(key);
  if (original == end) return Timing::duplicate;
  history_.copies.emplace(original->second, history_.flights.size());
  held_back_.erase(original);
  return Timing::delayed;
}

void HistoryRecorder::remember(Round round, const Observation& observation) {
  const Value& whole = observation.value;
  for (const std::string field : {"", "state", "alive"}) {
    const Value* value = field.empty() ? &whole : whole.find(field);
    if (value == nullptr || (field.empty() && whole.find("stderr") != nullptr)) continue;
    const auto [entry, is_new] = history_.observed.try_emplace({observation.node, field});
    Observed& observed = entry->second;
    if (is_new || observed.value != *value) observed = {.value = *value, .since = round};
    observed.last = round;
  }
}

std::uint32_t HistoryRecorder::load_of(const Body& body) {
  found_.clear();
  if (!history_.rumors.empty()) {
    body.describe(*this);
    if (decode_) decode_(body)->describe(*this);
    if (const auto packet = history_.has_numbered_rumors
                                ? sandbox::packet_in(BodyPtr(BodyPtr(), &body), 0, 0)
                                : std::nullopt) {
      found_.clear();
      last_key_.clear();
      note_numbers_in(packet->data);
    }
  }
  std::ranges::sort(found_);
  found_.erase(std::ranges::unique(found_).begin(), found_.end());
  const std::uint32_t load = number_in(load_of_pieces_, found_);
  if (load == history_.loads.size()) history_.loads.push_back(found_);
  return load;
}

BodyVisitor& HistoryRecorder::key(std::string_view name) {
  last_key_.clear();
  string(name);
  if (history_.has_numbered_rumors) last_key_ = name;
  return *this;
}

void HistoryRecorder::integer(std::int64_t value) {
  // Maelstrom's and a packet's own numbers.
  constexpr std::array others{"msg_id", "in_reply_to", "from", "to", "seq", "ack"};
  if (!history_.has_numbered_rumors || !std::in_range<std::int32_t>(value) ||
      std::ranges::count(others, last_key_) > 0)
    return;
  const Bytes data = broadcast::data_of(static_cast<std::uint32_t>(value));
  if (rumor_of_data_.contains(data)) note_pieces(to_hex(data));
}

// Those that stand between other signs than letters, so that the 1 of "n1" is none.
void HistoryRecorder::note_numbers_in(std::string_view text) {
  const auto is_a_sign = [](char one) {
    return std::isalnum(static_cast<unsigned char>(one)) == 0;
  };
  for (auto start = text.begin(); start != text.end();) {
    const auto end = std::find_if(start, text.end(), is_a_sign);
    if (const auto number = parse_digits({start, end}); number && *number <= INT32_MAX)
      integer(static_cast<std::int64_t>(*number));
    start = std::find_if_not(end, text.end(), is_a_sign);
  }
}

void HistoryRecorder::string(std::string_view text) {
  history_.has_numbered_rumors ? note_numbers_in(text) : note_pieces(text);
}

void HistoryRecorder::note_pieces(std::string_view text) {
  if (text.size() < shortest_data_) return;
  for (const auto& stretch : secrecy::find_stretches(text, shortest_data_, shortest_data_)) {
    std::string digits(text.substr(stretch.start, stretch.length));
    digits += static_cast<char>(stretch.encoding);
    found_.push_back(number_in(piece_of_digits_, std::move(digits)));
    if (found_.back() < history_.pieces.size()) continue;
    history_.pieces.push_back({.first = history_.flights.size()});
    history_.pieces.back().piece.assign(text, stretch);
  }
}

History HistoryRecorder::finish() && {
  std::vector<std::uint64_t> counts(kind_of_name_.size());
  for (const Flight& flight : history_.flights) ++counts[flight.kind];
  std::vector<std::pair<std::string, std::uint32_t>> kinds(kind_of_name_.begin(),
                                                           kind_of_name_.end());
  std::ranges::stable_sort(kinds, std::greater(),
                           [&](const auto& kind) { return counts[kind.second]; });

  std::vector<std::uint32_t> rank(kinds.size(), most_kinds);
  for (std::uint32_t i = 0; i < std::min<std::size_t>(kinds.size(), most_kinds); ++i) {
    rank[kinds[i].second] = i;
    history_.kinds.push_back(kind_name(kinds[i].first));
  }
  if (kinds.size() > most_kinds) history_.kinds.emplace_back("other kinds");
  for (Flight& flight : history_.flights) flight.kind = rank[flight.kind];
  return std::move(history_);
}

}  // namespace hearsay::page
