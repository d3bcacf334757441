#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "spec/model.hpp"

namespace hearsay {

struct Move;

// A step in which a node sent or delivered something.
struct StepDigest {
  Round round = 0;
  ProcessId node = 0;
  std::size_t digest = 0;  // only ever compared with another of this process

  auto operator<=>(const StepDigest&) const = default;
};

// What a node wrote to standard error during one step.
struct Log {
  Round round = 0;
  ProcessId node = 0;
  std::string text;
};

// What passes between a run and nodes that are programs, beside the events of the model.
struct ProgramContext {
  // Set by the run.
  bool fresh = false;  // no process is reused, whatever it promises
  bool keeps_logs = false;
  bool interruptible = true;
  bool adversary_is_done = false;  // it has no move in this round or later

  // Filled by the nodes, by round and then by node.
  std::vector<StepDigest> deeds;
  std::vector<Log> logs;
  std::uint64_t work = 0;
  bool is_reusable = false;
  bool is_timed = false;  // they run on timers of their own, so no two runs are quite alike
  // What a move means to them, for the story. Empty, or its result is, for the model's own words.
  std::function<std::string(const Move&)> tell;
  std::vector<bool> has_started;  // by process, where each has a folder to empty before that

  // For programs on the virtual clock.
  Round last_round = never;   // set by the run, as far as it is known
  std::int64_t round_ms = 0;  // set by the nodes; 0 for any other program
  bool has_packets = false;
  bool has_telling_logs = true;  // worth a place in the story, and not only in the trace
  // Sentences for the story: what a server has answered, or the first messages of other nodes.
  std::vector<Log> notes;
};

}  // namespace hearsay
