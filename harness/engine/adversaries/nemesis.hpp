#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/engine/adversaries/choices.hpp"
#include "harness/engine/adversary.hpp"

namespace hearsay {

enum class FaultKind : std::uint8_t {
  crash,
  pause,
  loss,
  partition,
  one_way,
  delay,
  duplicate,
  clock
};

std::string_view name_of(FaultKind kind);
// As --nemesis has them, with `all` and `none`. Throws InputError for an unknown name.
std::vector<FaultKind> fault_kinds_named(const std::vector<std::string>& names,
                                         bool has_clocks = false);

// For programs on timers, whose rounds are short and many.
struct TimedFaults {
  std::vector<Round> scales;  // a menu for the longest that a fault lasts
  int least_episodes = 1;
  bool restarts_all = false;  // otherwise a process may stay down
  bool has_sources = false;   // processes are given rumors
};

// For a run that has a stretch with faults and inputs, and then settles.
struct FaultOptions {
  std::vector<FaultKind> kinds;
  // The run's named adversary plays as well. Otherwise it only stands in for the crashes of some
  // runs with rumors.
  bool keeps_named_adversary = false;
  // What processes may be given. The string "$unique" in one becomes a fresh integer, and "$node"
  // a process's id.
  std::vector<Value> inputs;
  // A menu for the length of the stretch. If it is empty, the rumors set that.
  std::vector<Range> rounds;
  // A user's own, which may be empty. It is asked in every round of the stretch.
  std::function<std::unique_ptr<Adversary>(const Header&, Round rounds, std::shared_ptr<Choices>)>
      adversary;
  std::optional<TimedFaults> timed;

  // Whether a run may have a move that format 1 lacks.
  bool needs_format_2() const;
};

// Some of the kinds, and at least one if there is any. A bug that one kind hides from another
// shows in a run that leaves it out ("Swarm Testing", by Groce, Zhang, Eide, Chen and Regehr).
std::vector<FaultKind> draw_mix(const std::vector<FaultKind>& kinds, Choices& choices);

// Makes faults of these kinds in the first `rounds` rounds. All but some crashes end by then.
std::unique_ptr<Adversary> make_nemesis(std::vector<FaultKind> kinds, ProcessId n, Round rounds,
                                        std::shared_ptr<Choices> choices,
                                        std::optional<TimedFaults> timed = {});

}  // namespace hearsay
