#include "spec/monitors/no_abort.hpp"

#include <fmt/core.h>

namespace hearsay {

void NoAbortMonitor::on_round(const RoundEvents& events) {
  finding_.checked += events.restarts.size();
  for (const auto& [node, text] : events.aborts) {
    finding_.report(
        {events.round,
         {node},
         fmt::format("process {} aborts {}: {}", node, moments_.when(events.round), text)});
  }
}

}  // namespace hearsay
