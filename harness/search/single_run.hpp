#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "harness/engine/adversaries/nemesis.hpp"
#include "harness/formats/logs/faults.hpp"
#include "harness/formats/logs/workload.hpp"
#include "harness/search/director.hpp"
#include "harness/search/run.hpp"

namespace hearsay {

// One run, whose rumors and faults each come from a log or from the seed.
struct SingleRun {
  Header header;
  Round deadline = 1;
  std::optional<Workload> workload;
  std::size_t rumors = 4;  // without a workload
  std::optional<FaultLog> faults;
  std::string adversary = "none";  // without a fault log
  // For a protocol without rumors, in place of the deadline, the workload and the rumors.
  const Director* director = nullptr;
  std::uint64_t periods = 1;
  bool faults_pause = false;                  // a machine that is down in the log keeps its state
  std::optional<FaultOptions> fault_options;  // for faults beyond the model, or inputs
};

// Each mail as a rumor with this deadline, until the last is due.
Scenario scenario_of(const Workload& workload, const Header& header, Round deadline);

// About how many rounds it lasts. Faults and rumors that have to wait can add some.
Round rounds_expected(const SingleRun& single);

// Adds n to the stats, and what became of a workload's mails. A run that gets to its end is
// surveyed, if its director has a survey and there is a place for the result.
Outcome run_single(const SystemFactory& systems, const SingleRun& single,
                   const RunOptions& options = {}, Surveyed* surveyed = nullptr);

}  // namespace hearsay
