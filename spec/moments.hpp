#pragma once

#include <cstdint>
#include <string>

#include <fmt/core.h>

#include "spec/model.hpp"

namespace hearsay {

// Says when something happens: in rounds, or in seconds where a round is a slice of time.
struct Moments {
  std::int64_t round_ms = 0;  // 0 for rounds

  // "round 120" or "1.2 s".
  std::string name(Round round) const {
    return round_ms == 0 ? fmt::format("round {}", round) : seconds(round);
  }
  // "in round 120" or "at 1.2 s".
  std::string when(Round round) const { return (round_ms == 0 ? "in " : "at ") + name(round); }
  // "120 rounds" or "1.2 s".
  std::string length(Round rounds) const {
    return round_ms == 0 ? fmt::format("{} round{}", rounds, rounds == 1 ? "" : "s")
                         : seconds(rounds);
  }
  // For a table: "round" over "120", or "time" over "1.2 s".
  std::string heading() const { return round_ms == 0 ? "round" : "time"; }
  std::string cell(Round round) const {
    return round_ms == 0 ? std::to_string(round) : seconds(round);
  }

 private:
  std::string seconds(Round rounds) const {
    return fmt::format("{:.9g} s", static_cast<double>(rounds * round_ms) / 1000);
  }
};

}  // namespace hearsay
