#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "spec/cast.hpp"
#include "spec/value.hpp"

namespace hearsay {

class Field;

// One Random::below from a node's own seed.
struct NodeDraw {
  Round round = 0;
  ProcessId node = 0;
  std::uint64_t index = 0;  // among that node's in that round, from 0
  std::uint64_t value = 0;

  std::tuple<Round, ProcessId, std::uint64_t> place() const { return {round, node, index}; }
  bool operator==(const NodeDraw&) const = default;
};

// The first line of a scenario or trace.
struct Header {
  std::string protocol;
  ProcessId n = 1;
  std::uint64_t seed = 0;
  Value params = Value::Object{};
  std::vector<std::string> require;  // empty for what the protocol promises
  std::optional<std::uint64_t> max_messages;
  std::optional<std::uint32_t> coalition;
  Roles roles;
  std::optional<Edges> graph;
  // 2 if the run may have what format 1 lacks: faults beyond its model, `settle` or `draws`.
  int format = 1;
  // The rounds that must follow the last fault, rumor or input before the run has settled.
  std::optional<Round> settle;
  // The draws that take these values in place of the seed's. By place, with one at each.
  std::vector<NodeDraw> draws;

  bool operator==(const Header&) const = default;
};

// The length of a round in a run of programs that keep their own time, if the header gives it.
inline std::optional<std::int64_t> round_ms_of(const Header& header) {
  const Value* given = header.params.find("round-ms");
  const auto* ms = given != nullptr ? given->get<std::int64_t>() : nullptr;
  return ms != nullptr && *ms > 0 && *ms <= 1000 ? std::optional(*ms) : std::nullopt;
}

// The kinds of event that a protocol's model gives its adversary.
struct Powers {
  bool rumors = true;
  bool crashes = true;  // and restarts
  bool pauses = false;  // and resumes
  bool drops = false;
  bool inputs = false;
  bool addresses = false;  // leases and letters, which are the processes' own acts
  // Throws Malformed for the value of an input that means nothing to the protocol. May be null.
  void (*check_input)(const Field&) = nullptr;
  bool link_faults = false;      // other than drops
  bool disk = false;             // a program has a folder that survives its restarts
  bool clocks = false;           // a process has a wall clock that can jump
  bool numbered_rumors = false;  // programs know a rumor as the number that its data spells
};

// Format 2 gives a protocol with rumors every fault, whatever its own model has.
inline Powers powers_under(const Header& header, Powers own) {
  if (header.format >= 2) own.pauses = own.drops = own.link_faults = true;
  return own;
}

}  // namespace hearsay
