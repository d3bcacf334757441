#include "model_check/explore/bounds.hpp"

#include <set>

#include <fmt/format.h>

#include "harness/engine/judge/property.hpp"
#include "harness/formats/graph/measures.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "model_check/explore/subsets.hpp"

namespace hearsay::explore {
namespace {

std::string from_to(std::string_view noun, std::uint64_t least, std::uint64_t most) {
  if (least == most) return fmt::format("{} {}", noun, least);
  return fmt::format("{}s {} to {}", noun, least, most);
}

std::vector<std::string> names_of_faults(const Bounds& bounds) {
  std::vector<std::string> names;
  names.reserve(bounds.nemesis.size());
  for (const FaultKind kind : bounds.nemesis) names.emplace_back(name_of(kind));
  return names;
}

std::vector<std::string> names_of_roles(const Bounds& bounds) {
  std::set<std::string> names;
  for (const Role& role : bounds.possible_roles) names.insert(role.name);
  return {names.begin(), names.end()};
}

bool gives_roles(const Bounds& bounds) {
  return bounds.roles > 0 && !bounds.possible_roles.empty();
}

// The lines on what a Director would draw.
void tell_cast(const Bounds& bounds, std::vector<std::string>& lines) {
  std::vector<std::string> params;
  for (const auto& [name, value] : *bounds.header.params.get<Value::Object>()) {
    params.push_back(name + "=" + to_json(value));
  }
  lines.push_back(fmt::format("that is {}, with {}", counted(bounds.periods, "period"),
                              fmt::join(params, ", ")));
  if (bounds.tries_connected_graphs) {
    lines.push_back(fmt::format("on every connected graph, {} in all", bounds.graphs().size()));
  } else if (bounds.header.graph) {
    lines.push_back("on the given graph, of " + counted(bounds.header.graph->size(), "edge"));
  }
  if (!gives_roles(bounds)) return;
  lines.push_back(fmt::format(
      "up to {}, {} at each of processes {} to {}: {}", counted(bounds.roles, "role"),
      bounds.one_role_each ? "one at most" : "any number", bounds.possible_roles.front().node,
      bounds.possible_roles.back().node, fmt::join(names_of_roles(bounds), ", ")));
}

void add_cast(const Bounds& bounds, Value& json) {
  json.set("periods", bounds.periods);
  if (bounds.tries_connected_graphs) {
    json.set("connected_graphs", bounds.graphs().size());
  } else if (bounds.header.graph) {
    Value::Array edges;
    for (const auto& [low, high] : *bounds.header.graph)
      edges.emplace_back(Value::Array{low, high});
    json.set("graph", std::move(edges));
  }
  if (bounds.goes_by_udp) json.set("only_udp_is_lost", true);
  if (!gives_roles(bounds)) return;
  json.set("roles", Value::array_of(names_of_roles(bounds)));
  json.set("max_roles", bounds.roles);
  json.set("roles_at",
           Value::Array{bounds.possible_roles.front().node, bounds.possible_roles.back().node});
  json.set("one_role_each", bounds.one_role_each);
}

}  // namespace

std::vector<std::optional<Edges>> Bounds::graphs() const {
  if (!tries_connected_graphs) return {header.graph};
  constexpr ProcessId most = 6;  // 26,704 graphs
  if (header.n > most) {
    throw InputError(fmt::format(
        "more than {} processes have too many graphs to try each; give one with --graph", most));
  }
  Edges pairs;
  for (ProcessId low = 0; low < header.n; ++low) {
    for (ProcessId high = low + 1; high < header.n; ++high) pairs.push_back({low, high});
  }
  std::vector<std::optional<Edges>> connected;
  for_each_subset(pairs, [&](Edges edges) {
    if (components_of(std::vector(header.n, true), edges).largest.size() == header.n) {
      connected.emplace_back(std::move(edges));
    }
    return true;
  });
  return connected;
}

Round Bounds::last_round() const {
  if (periods > 0) return rounds - 1;
  const Round healed = faults > 0 ? rounds - 1 + fault_length : 0;
  const Round calm = std::max({last_injection, rounds - 1, healed});
  const Round due = std::max(last_injection, healed) + static_cast<Round>(deadlines.most) + 2;
  return std::max(calm + header.settle.value_or(0), rumors > 0 || rounds == 0 ? due : 0);
}

std::optional<std::string> Bounds::why_unmerged() const {
  if (periods > 0) return "the name of a state holds too little for this protocol's monitors";
  if (faults > 0) return "a fault other than a crash acts on later rounds and on deadlines";
  if (inputs > 0) return "the name of a state leaves inputs out";
  if (requires_settling(header)) return "the time to settle counts from the very round of a crash";
  if (header.settle && round_ms_of(header))
    return "a program on timers has state that no event shows";
  if (has_users_monitor) return "a user's monitor may ask anything of a run";
  if (nodes_use_disk) return "a node wrote to its folder, which outlasts a crash";
  if (draws > 0) return "the name of a state leaves draws out";
  return std::nullopt;
}

std::string Bounds::as_text() const {
  const std::string stretch = rounds > 0 ? from_to("round", 0, rounds - 1) : "any round";
  std::vector<std::string> lines{fmt::format(
      "{} in {}, under {}", counted(header.n, "process", "processes"),
      from_to("round", 0, last_round()), from_to("seed", header.seed, header.seed + (seeds - 1)))};
  if (periods > 0) tell_cast(*this, lines);
  if (rumors > 0) {
    lines.push_back(fmt::format("up to {} in {}, with {}, from any source to any destinations",
                                counted(rumors, "rumor"), from_to("round", 0, last_injection),
                                from_to("deadline", deadlines.least, deadlines.most)));
  }
  if (crashes > 0 || rounds == 0) {
    lines.push_back(fmt::format("up to {} in {}, with any of the messages that {} getting through",
                                counted(crashes, "crash or restart", "crashes and restarts"),
                                stretch, crashes == 1 ? "it meets" : "they meet"));
  }
  if (faults > 0 && goes_by_udp) {
    lines.push_back(
        fmt::format("up to {} in {}, of any of the UDP messages of one process in one round",
                    counted(faults, "loss", "losses"), stretch));
  } else if (faults > 0) {
    lines.push_back(fmt::format("up to {} starting in {}, and lasting up to {}: {}",
                                counted(faults, "fault"), stretch, counted(fault_length, "round"),
                                fmt::join(names_of_faults(*this), ", ")));
  }
  if (inputs > 0) {
    lines.push_back(
        fmt::format("up to {} in {}, at any process{}, from {}", counted(inputs, "input"), stretch,
                    periods > 0 ? " with a role" : "", counted(input_patterns.size(), "pattern")));
  }
  if (draws > 0) {
    lines.push_back(fmt::format(
        "up to {} with another value: any if it is among up to {}, or else the least or the "
        "greatest of up to {}",
        counted(draws, "draw"), with_commas(draw_range), with_commas(widest_varied_draw)));
  } else if (periods > 0) {
    lines.emplace_back("with the nodes' draws as the seed gives them");
  }
  if (header.settle)
    lines.push_back("then at least " + counted(*header.settle, "round") + " to settle");
  if (const auto why = why_unmerged()) lines.push_back("with no states merged, since " + *why);
  return fmt::format("  {}", fmt::join(lines, "\n  "));
}

Value Bounds::as_json() const {
  Value json = Value::Object{{"n", header.n},
                             {"params", header.params},
                             {"seed", std::to_string(header.seed)},
                             {"seeds", seeds}};
  if (periods > 0) {
    add_cast(*this, json);
  } else {
    json.set("rumors", rumors);
    json.set("last_injection", last_injection);
    json.set("deadlines", Value::Array{deadlines.least, deadlines.most});
    json.set("crashes", crashes);
  }
  json.set("last_round", last_round());
  if (rounds > 0) json.set("rounds", rounds);
  if (faults > 0) {
    json.set("nemesis", Value::array_of(names_of_faults(*this)));
    json.set("max_faults", faults);
    json.set("fault_length", fault_length);
  }
  if (inputs > 0) {
    json.set("inputs", input_patterns);
    json.set("max_inputs", inputs);
  }
  if (draws > 0) {
    json.set("draws", draws);
    json.set("draw_range", draw_range);
    json.set("widest_draw", widest_varied_draw);
  }
  if (header.settle) json.set("settle", *header.settle);
  if (const auto why = why_unmerged()) json.set("why_unmerged", *why);
  return json;
}

}  // namespace hearsay::explore
