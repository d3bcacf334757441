#include "spec/monitors/integrity.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace hearsay {

void IntegrityMonitor::on_round(const RoundEvents& events) {
  liveness_.apply_crashes(events);
  for (const Injection& injection : events.injections) {
    std::vector<Destination>& destinations = rumors_.try_add(injection.rumor.data);
    destinations.reserve(injection.rumor.to.size());
    for (const ProcessId process : injection.rumor.to) destinations.push_back({process, {}});
  }
  for (const Delivery& delivery : events.deliveries) {
    ++finding_.checked;
    if (const std::optional<std::string> cause = objection(delivery, events.round)) {
      const std::string what = delivery.data.empty() ? "empty data" : short_hex(delivery.data);
      finding_.report({events.round,
                       {delivery.node},
                       fmt::format("process {} delivers {} in round {}, but {}", delivery.node,
                                   what, events.round, *cause)});
    }
  }
}

std::optional<std::string> IntegrityMonitor::objection(const Delivery& delivery, Round round) {
  std::vector<Destination>* destinations = rumors_.find(delivery.data);
  if (destinations == nullptr) return "no such rumor has been injected";

  const auto destination =
      std::ranges::lower_bound(*destinations, delivery.node, {}, &Destination::process);
  if (destination == destinations->end() || destination->process != delivery.node) {
    return "it is not one of that rumor's destinations";
  }

  const std::optional<Round> before = std::exchange(destination->last_delivered, round);
  if (before && *before >= liveness_.since(delivery.node)) {
    return fmt::format("it already did in round {}, and has not restarted since", *before);
  }
  return std::nullopt;
}

}  // namespace hearsay
