#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "harness/search/system.hpp"
#include "spec/broadcast/workload.hpp"
#include "spec/calm.hpp"
#include "spec/moments.hpp"
#include "spec/secrecy/piece.hpp"

namespace hearsay::page {

using RumorIndex = std::size_t;
using FlightIndex = std::size_t;

enum class Timing : std::uint8_t {
  on_time,
  held_back,  // it does not travel in this, its own round, and so it stands as lost
  delayed,    // the copy of one that was held back
  duplicate,
};

// A message without its body.
struct Flight {
  Round round = 0;
  ProcessId from = 0;
  ProcessId to = 0;
  std::uint32_t kind = 0;
  std::uint32_t load = 0;
  bool lost = false;
  bool is_letter = false;
  Timing timing = Timing::on_time;
  std::uint32_t late_by = 0;

  // The round of the step that sent it.
  Round sent() const { return round - late_by - 1; }
  bool counts() const { return (from != to || is_letter) && late_by == 0; }
  bool is_astray() const { return is_letter && lost && from == to; }
};

struct Injected {
  Round round = 0;
  ProcessId source = 0;
  Rumor rumor;
  std::optional<Round> put_off_to;  // by faults; `never` if a pause outlasts the run
  bool is_numbered = false;

  Round due() const { return put_off_to.value_or(round + rumor.deadline); }
  std::string name() const {
    return is_numbered ? std::to_string(broadcast::number_of(rumor.data)) : short_hex(rumor.data);
  }
};

struct Delivered {
  Round round = 0;
  ProcessId node = 0;
  std::optional<RumorIndex> rumor;  // none for data that was never injected
  std::string name;
  Bytes false_data;  // all of it, if no such rumor had been injected by then
};

// A piece, and the first message that carried it.
struct Sighting {
  secrecy::Piece piece;
  FlightIndex first = 0;
};

// The last that a process observed.
struct Observed {
  Value value;
  Round since = 0;  // it has observed nothing else from this round on
  Round last = 0;
};

// A whole run, small enough to keep in memory. Each list is in the order of the trace.
struct History {
  Scenario scenario;
  std::vector<Injected> rumors;
  std::vector<Flight> flights;
  std::vector<Delivered> deliveries;
  std::vector<std::pair<Round, Abort>> aborts;
  std::vector<std::string> kinds;  // the commonest first
  std::vector<Sighting> pieces;
  std::vector<std::vector<std::uint32_t>> loads;  // each distinct set of pieces in one body
  // For a flight that was held back, that in which it travels, if the run lasts so long.
  std::map<FlightIndex, FlightIndex> copies;
  Round calm_since = 0;  // as Calm has it at the end
  // Only of a run that must settle. See last_observed.
  std::map<std::pair<ProcessId, std::string>, Observed> observed;
  // Programs know each rumor as a number, so a body with that number is taken to carry it.
  bool has_numbered_rumors = false;

  Moments moments() const { return {round_ms_of(scenario.header).value_or(0)}; }
  // A move in words.
  std::string tell(const Move& move) const;

  // The field is "state" or "alive", or empty for a whole observation. Null if there is none.
  const Observed* last_observed(ProcessId node, const std::string& field) const;
  // Its last crash, restart, pause or resume, or null.
  const Move* last_change(ProcessId node) const;
  // The round in which a process first delivers a rumor, or `never`.
  Round delivery_of(RumorIndex rumor, ProcessId node) const;
  // The flights of these rounds are those from the first index, up to the second.
  std::pair<FlightIndex, FlightIndex> flights_in(Round first, Round last) const;
};

class HistoryRecorder final : public Observer, private BodyVisitor {
 public:
  // Where there is a decoder, its pieces count too.
  HistoryRecorder(Scenario scenario, Decode decode, bool has_numbered_rumors = false);

  void on_round(const RoundEvents& events) override;
  History finish() &&;

 private:
  std::uint32_t load_of(const Body& body);
  Timing timing_of(const Message& message, Round round);
  void note_pieces(std::string_view text);
  void note_numbers_in(std::string_view text);
  void remember(Round round, const Observation& observation);

  BodyVisitor& key(std::string_view name) override;
  void null() override {}
  void boolean(bool /*truth*/) override {}
  void integer(std::int64_t value) override;
  void number(std::string_view /*text*/) override {}
  void string(std::string_view text) override;

  History history_;
  Decode decode_;
  std::size_t shortest_data_ = max_data_bytes;
  std::unordered_map<Bytes, RumorIndex, BytesHash> rumor_of_data_;
  std::map<std::string, std::uint32_t> kind_of_name_;
  std::unordered_map<std::string, std::uint32_t> piece_of_digits_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> load_of_pieces_;
  std::vector<std::uint32_t> found_;
  std::string last_key_;
  Calm calm_;
  // By their own round, sender, recipient and a hash of their body.
  std::multimap<std::tuple<Round, ProcessId, ProcessId, std::size_t>, FlightIndex> held_back_;
};

// As History::kinds has it.
std::string kind_name(std::string_view kind);

}  // namespace hearsay::page
