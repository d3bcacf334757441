#pragma once

#include <memory>

#include "spec/moments.hpp"
#include "spec/monitor.hpp"

// What must hold at the end of a run, once `settle` rounds have passed since its last fault, rumor
// or input. A run that ends sooner has no verdict on these.
namespace hearsay {

// All processes that are up last observed the same {"state":…}.
std::unique_ptr<Monitor> convergence_monitor(ProcessId n, Round settle, Moments moments = {});

// Each of them last observed {"alive":[…]} with just the processes that are up.
std::unique_ptr<Monitor> members_monitor(ProcessId n, Round settle, Moments moments = {});

// A rumor that one of them has delivered since it started has been delivered at each destination
// that never crashed, even if its source did.
std::unique_ptr<Monitor> agreement_monitor(ProcessId n, Round settle, Moments moments = {});

// No message is sent in the second half of the rounds since the last fault, rumor or input.
std::unique_ptr<Monitor> quiescence_monitor(ProcessId n, Round settle, Moments moments = {});

}  // namespace hearsay
