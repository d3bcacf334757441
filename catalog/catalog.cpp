#include "catalog/catalog.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "catalog/rows.hpp"
#include "harness/formats/io/named.hpp"

namespace hearsay {
namespace {

std::vector<Property> judged_under(const Protocol& protocol, const Header& header,
                                   const Params& params) {
  return properties_to_judge(header, protocol.promises(params), properties_of(protocol));
}

const Parameter& parameter_named(const Protocol& protocol, std::string_view name) {
  return find_named(protocol.parameters, protocol.name + " parameter", name);
}

Powers powers_of(const Protocol& protocol, const Header& header) {
  if (protocol.director && !protocol.virtual_clock) return protocol.powers;
  Powers powers = powers_under(header, protocol.powers);
  powers.clocks = protocol.virtual_clock && header.format >= 2;
  return powers;
}

void check_cast(const Protocol& protocol, const Header& header) {
  if (header.graph && !protocol.takes_graph) {
    throw InputError(fmt::format("{} takes no graph", protocol.name));
  }
  for (const Role& role : header.roles) {
    if (protocol.roles.empty()) throw InputError(fmt::format("{} has no roles", protocol.name));
    if (std::ranges::find(protocol.roles, role.name) == protocol.roles.end()) {
      throw InputError(unknown_name("role", role.name, protocol.roles));
    }
  }
}

}  // namespace

const std::vector<Protocol>& protocols() {
#define HEARSAY_MAKE_ROW(name) name##_row(),
  static const std::vector<Protocol> rows{HEARSAY_PROTOCOLS(HEARSAY_MAKE_ROW)};
#undef HEARSAY_MAKE_ROW
  return rows;
}

const Protocol& protocol_named(std::string_view name) {
  constexpr std::array other_workloads{"echo",   "unique-ids",      "kafka",
                                       "lin-kv", "txn-list-append", "txn-rw-register"};
  if (std::ranges::count(other_workloads, name) > 0) {
    throw InputError(
        fmt::format("Maelstrom's workload {} is not gossip, so hearsay does not have it; it has "
                    "broadcast, g-set, g-counter and pn-counter",
                    name));
  }
  return find_named(protocols(), "protocol", name);
}

std::vector<Property> properties_of(const Protocol& protocol) {
  std::vector<Property> properties = standard_properties();
  if (!protocol.director)
    properties.insert(properties.end(), settled_properties().begin(), settled_properties().end());
  for (const Property& own : protocol.own_properties) {
    const auto namesake = std::ranges::find(properties, own.name, &Property::name);
    (namesake != properties.end() ? *namesake : properties.emplace_back()) = own;
  }
  return properties;
}

void apply_setting(const Protocol& protocol, const std::string& setting, Header& header) {
  const std::size_t equals = setting.find('=');
  if (equals == 0 || equals == std::string::npos) {
    throw InputError(fmt::format("--set takes NAME=VALUE, not {}", in_quotes(setting)));
  }
  const std::string name = setting.substr(0, equals);
  const std::string text = setting.substr(equals + 1);
  const Parameter* declared =
      protocol.takes_any_parameter ? nullptr : &parameter_named(protocol, name);
  const bool has_own_syntax = declared != nullptr && declared->from_flag;
  header.params.set(name, has_own_syntax ? declared->from_flag(text) : parse_setting(text));
}

System reference_system(const Header& header) {
  const Protocol& protocol = protocol_named(header.protocol);
  if (header.n > protocol.most_processes) {
    throw InputError(fmt::format("n is {}, past the limit of {} for {}", header.n,
                                 protocol.most_processes, protocol.name));
  }
  for (const auto& [name, value] : *header.params.get<Value::Object>()) {
    if (!protocol.takes_any_parameter && !name.starts_with("x-")) parameter_named(protocol, name);
  }
  const Params params(protocol.parameters, header.params);
  check_cast(protocol, header);
  System system = protocol.build ? protocol.build(header, params) : System{};
  system.nodes = configured(std::move(system.nodes), system.config);
  system.powers = powers_of(protocol, header);
  system.parameters = names_of(protocol.parameters);
  const auto extras = std::exchange(system.properties, judged_under(protocol, header, params));
  // They take the paper's model for granted, which format 2 goes beyond.
  if (header.require.empty() && header.format < 2)
    std::ranges::copy(extras, std::back_inserter(system.properties));
  return system;
}

System judging_system(const Header& header) {
  const Protocol& protocol = protocol_named(header.protocol);
  // To a protocol that has none, roles are one more of a log's extras.
  if (!protocol.roles.empty()) check_cast(protocol, header);
  return {.properties = judged_under(protocol, header, Params(protocol.parameters, header.params)),
          .powers = powers_of(protocol, header),
          .parameters = names_of(protocol.parameters)};
}

std::unique_ptr<page::Illustrator> illustrator_for(const Scenario& scenario) {
  const Protocol& protocol = protocol_named(scenario.header.protocol);
  if (!protocol.illustrator) return nullptr;
  return protocol.illustrator(scenario, Params(protocol.parameters, scenario.header.params));
}

SearchSpace test_space(const Header& header) {
  SearchSpace space{.header = header};
  const Protocol& protocol = protocol_named(header.protocol);
  if (protocol.director) space.direct_by(*protocol.director);
  if (protocol.shape_tests) protocol.shape_tests(space);
  return space;
}

}  // namespace hearsay
