#pragma once

#include <cstdint>
#include <optional>

#include "spec/field.hpp"
#include "spec/model.hpp"

// Maelstrom's broadcast workload in the terms of the model. A rumor is a request to broadcast a
// number, an input is a fault of the network, and what a node answers is observed:
//   {"acknowledged":7}   {"read":[3,7],"asked":ROUND}   {"slow_ms":40}
//   {"refused":7}   {"read_error":11}   {"service":"lin-kv",…}
namespace hearsay::broadcast {

using Number = std::int64_t;

// The data's last 31 bits, which fit the integers of any language.
Number number_of(ByteView data);
Bytes data_of(std::uint32_t number);

// A fault of one process's links, for what is sent in so many rounds from that of the input.
struct Cut {
  Round rounds = 1;
  // The share of the messages to and from the process that get lost. Without it, the process is on
  // the far side of a partition, with any others that are.
  std::optional<std::uint32_t> loss_percent;

  // Throws Malformed.
  static Cut from(const Field& input);
  Value as_input() const;
};

// A round is a slice of wall time.
struct Pace {
  std::int64_t round_ms = 10;

  // Rounded up.
  Round rounds_in(std::int64_t ms) const { return (ms + round_ms - 1) / round_ms; }
  std::int64_t ms_in(Round rounds) const { return rounds * round_ms; }
};

// Of a run that settles for so many rounds, the last ones: a read counts if it is asked in them.
constexpr Round last_look(Round settle) { return settle / 5; }

}  // namespace hearsay::broadcast
