#pragma once

#include <functional>
#include <memory>

#include "harness/engine/adversaries/nemesis.hpp"

namespace hearsay {

// One run of programs that keep their own time: clients write, faults come and go, and it settles.
struct TimedRun {
  Round first_write = 0;
  Round writing = 1;  // the rounds, from then on, in which `writes` come at random
  std::uint64_t writes = 0;
  // At most so many more come as a fault begins or a process restarts.
  std::uint64_t aimed_writes = 0;
  // So many more go to one process, a round apart, while another is cut off if `kinds` allow that.
  std::uint64_t burst = 0;
  // Draws a write as an input. If it is empty, a write is a rumor whose data is a new number.
  std::function<Value(Choices&)> draw_input;

  Round faulty = 1;  // the rounds with faults
  std::vector<FaultKind> kinds;
  TimedFaults faults;
};

// The header must say how long the run settles.
std::unique_ptr<Adversary> make_timed_run(TimedRun run, const Header& header,
                                          const std::shared_ptr<Choices>& choices);

}  // namespace hearsay
