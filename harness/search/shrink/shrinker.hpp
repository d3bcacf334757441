#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "harness/engine/scenario.hpp"

namespace hearsay {

// How one candidate fared.
struct Trial {
  std::optional<Round> fails_in;  // the round in which the failure shows, if it still does
  std::uint64_t work = 1;
};

using Oracle = std::function<Trial(const Scenario&)>;

struct ShrinkOptions {
  std::uint64_t work_limit = 30'000'000;
  Value pinned_params;        // those that the user chose, which stay
  std::vector<Value> inputs;  // the patterns that an input may be replaced by, the simplest first
  std::function<void()> on_out_of_work;  // called if the limit ends it early; may be empty
  // For programs on the virtual clock. Times are then shortened only roughly, and rumors keep their
  // deadlines and destinations, so that a program which is only slow is never accused.
  bool has_short_rounds = false;
};

// Makes a failing scenario smaller for as long as it still fails: fewer events, processes,
// destinations, parameters and rounds, shorter faults and simpler inputs. Every candidate is legal.
// It stops early, with the best so far, once the trials have used the work limit or the user
// interrupts.
Scenario shrink(Scenario failing, const Oracle& oracle, const ShrinkOptions& options);

}  // namespace hearsay
