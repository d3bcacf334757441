#pragma once

#include <string>
#include <vector>

#include "catalog/catalog.hpp"
#include "harness/engine/adversaries/timed_run.hpp"
#include "harness/programs/hosted_node.hpp"
#include "harness/programs/pipes.hpp"

// What the protocols share whose nodes are programs that keep their own time.
namespace hearsay::timed {

constexpr std::int64_t most_ms = 3'600'000;
constexpr std::string_view all_but_clock = "crash,pause,loss,partition,one-way,delay,duplicate";

// nemesis, settle-ms, round-ms, start-spread-ms and nemesis-interval-ms, and their flags.
std::vector<Parameter> parameters(std::string_view usual_faults, std::int64_t usual_settle_ms);
std::vector<ParameterFlag> flags();

std::vector<FaultKind> fault_kinds_of(const Params& params);
broadcast::Pace pace_of(const Params& params);

HostedRun hosted_run(const Header& header, const Params& params, Seconds timeout);
void vary_starts(SearchSpace& space);

// Makes it the header of runs that settle, in simulated time.
void fit_header(Header& header, const Params& params);

// A run with faults in so many first rounds, and so far without writes.
TimedRun run_with_faults(const Params& params, Round rounds);

// Those of the standard properties that are judged after settling, by name.
std::vector<Property> settled_properties_named(const std::vector<std::string>& names);

// Throws InputError unless the header says how long the run settles.
void require_settle(const Header& header);
// Throws InputError unless --exec is given.
const std::string& program_in(const VirtualClockRunner::Commands& commands, const Header& header);

}  // namespace hearsay::timed
