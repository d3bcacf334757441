#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "catalog/broadcast/broadcast.hpp"
#include "catalog/broadcast/runner.hpp"
#include "catalog/broadcast/workloads.hpp"
#include "catalog/rows.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/programs/maelstrom/cluster.hpp"
#include "spec/broadcast/monitors.hpp"
#include "spec/broadcast/reads.hpp"

namespace hearsay::broadcast {
namespace {

Params params_of(const Header& header) {
  return {workload_parameters(maelstrom::Requests::broadcast), header.params};
}

std::vector<std::string> promises(const Params& params) {
  std::vector<std::string> names{"delivery", "integrity"};
  for (const CostLimit& limit : cost_limits) {
    if (!params[limit.parameter].is_null()) names.emplace_back(limit.property);
  }
  return names;
}

Property budget_property(const CostLimit& limit) {
  return {limit.property, fmt::format("at most --{} {}", limit.parameter, limit.figure),
          [&limit](const RunFacts& facts) {
            const Params params = params_of(facts.header);
            if (params[limit.parameter].is_null()) {
              throw InputError(
                  fmt::format("the property {} needs --{}", limit.property, limit.parameter));
            }
            // No budget is met by leaving out the messages that it counts.
            return with_checked_reads(budget_monitor(facts.header.n, pace_of(facts.header),
                                                     limit.cost, params.whole(limit.parameter)),
                                      facts.header.n,
                                      limit.cost == Cost::messages_per_operation
                                          ? MessageChains::Silence::none_sent
                                          : facts.silence);
          }};
}

}  // namespace

Protocol row() {
  Protocol row =
      workload_row({std::string(protocol_name),
                    "Maelstrom's broadcast workload, for nodes that were written for it"});
  row.powers = {.pauses = true,
                .drops = true,
                .inputs = true,
                .check_input = [](const Field& input) { Cut::from(input); },
                .numbered_rumors = true};
  row.promises = promises;
  row.own_properties = set_properties("broadcast");
  std::ranges::transform(cost_limits, std::back_inserter(row.own_properties), budget_property);
  row.flags.insert(
      row.flags.end(),
      {{"--topology", "SHAPE", "grid, line, tree2, tree3, tree4 or total (default: a mix)",
        "topology"},
       {"--max-msgs-per-op", "M", "a budget of messages for each operation", "max-msgs-per-op"},
       {"--max-median-latency", "MS", "a budget for the median time to be everywhere",
        "max-median-latency"},
       {"--max-latency", "MS", "a budget for the worst such time", "max-latency"}});
  row.wall_clock = wall_clock_runner();
  return row;
}

System system_of(const Header& header, const std::string& command, Seconds timeout) {
  System system = reference_system(header);
  return maelstrom::host(std::move(system), header,
                         {command, timeout, params_of(header).text("topology"), pace_of(header)});
}

Pace pace_of(const Header& header) { return {params_of(header).whole("round-ms")}; }

Round settle_rounds(const Header& header) {
  return pace_of(header).rounds_in(params_of(header).whole("settle-ms"));
}

void forget_drawing(Header& header) {
  Value::Object params = *header.params.get<Value::Object>();
  std::erase_if(params, [](const auto& param) {
    return param.first == "nemesis" || param.first == "rate" || param.first == "settle-ms";
  });
  header.params = std::move(params);
}

}  // namespace hearsay::broadcast

hearsay::Protocol hearsay::broadcast_row() { return broadcast::row(); }
