#include "harness/formats/trace/moves.hpp"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"
#include "spec/field.hpp"

namespace hearsay {
namespace {

const Value& checked_input(const Fields& fields, const Powers& powers) {
  const Value named = Value::Object{{"value", fields.get("value")}};  // so that a refusal names it
  try {
    if (powers.check_input != nullptr) powers.check_input(Field(named)["value"]);
  } catch (const Malformed& error) {
    throw InputError(error.what());
  }
  return fields.get("value");
}

LinkFault link_fault_in(const Fields& fields, std::string_view event, ProcessId n, Round round) {
  const Round most = std::min<Round>(max_round - round, std::numeric_limits<std::uint32_t>::max());
  LinkFault fault{.rounds = static_cast<std::uint32_t>(fields.number("rounds", 1, most))};
  if (event != "cut") {
    fields.get("to");
    fault.kind = event == "delay" ? LinkFault::Kind::delay : LinkFault::Kind::duplicate;
    fault.node = fields.process("node", n);
    fault.to = fields.links("to", n);
    return fault;
  }
  fault.kind = LinkFault::Kind::cut;
  fault.from = fields.processes("from", n);
  if (fault.from.empty()) throw InputError(R"(a cut's "from" is empty)");
  fault.node = fault.from.front();
  for (const ProcessId peer : fields.processes("to", n)) fault.to.push_back({peer});
  return fault;
}

LinkFault clock_jump_in(const Fields& fields, ProcessId n) {
  const auto* ms = fields.get("ms").get<std::int64_t>();
  if (ms == nullptr || *ms < -max_clock_jump_ms || *ms > max_clock_jump_ms) {
    throw InputError(R"("ms" must be a whole number, and at most a year either way)");
  }
  return {.node = fields.process("node", n), .kind = LinkFault::Kind::clock, .ms = *ms};
}

Injection injection_in(const Fields& fields, ProcessId n, Round round, bool needs_data) {
  Rumor rumor{.deadline = static_cast<Round>(fields.number("deadline", 1, max_round - round)),
              .to = fields.processes("to", n)};
  if (needs_data || fields.has("data")) {
    rumor.data = fields.data("data");
    if (rumor.data.empty()) throw InputError("a rumor's \"data\" is empty");
  }
  return {fields.process("node", n), std::move(rumor)};
}

}  // namespace

std::optional<Move> move_in(const Fields& fields, Round round, const MoveRules& rules) {
  const std::string& event = fields.text("event");
  const Powers& powers = rules.powers;
  const auto expect = [&](bool is_in_the_model, const std::vector<std::string>& names) {
    if (!is_in_the_model) {
      throw InputError(fmt::format(
          "the model of {} has no \"{}\" event{}", rules.header.protocol, event,
          rules.header.format < 2 && powers.rumors && event != "input" && event != "clock"
              ? R"(; a fault that --nemesis adds needs "hearsay":2 in the header)"
              : ""));
    }
    if (rules.is_strict) fields.allow_only(names);
  };
  const ProcessId n = rules.header.n;
  if (event == "crash") {
    expect(powers.crashes, {"round", "event", "node", "reach"});
    return Move{round, Crash{fields.process("node", n), fields.links("reach", n)}};
  }
  if (event == "restart") {
    expect(powers.crashes, {"round", "event", "node", "hear"});
    return Move{round, Restart{fields.process("node", n), fields.links("hear", n)}};
  }
  if (event == "pause" || event == "resume") {
    expect(powers.pauses, {"round", "event", "node"});
    const ProcessId node = fields.process("node", n);
    return event == "pause" ? Move{round, Pause{node}} : Move{round, Resume{node}};
  }
  if (event == "drop") {
    expect(powers.drops, {"round", "event", "node", "to"});
    fields.get("to");
    return Move{round, Drop{fields.process("node", n), fields.links("to", n)}};
  }
  if (event == "delay" || event == "duplicate" || event == "cut") {
    expect(powers.link_faults,
           {"round", "event", event == "cut" ? "from" : "node", "to", "rounds"});
    return Move{round, link_fault_in(fields, event, n, round)};
  }
  if (event == "clock") {
    expect(powers.clocks, {"round", "event", "node", "ms"});
    return Move{round, clock_jump_in(fields, n)};
  }
  if (event == "input") {
    expect(powers.inputs, {"round", "event", "node", "value"});
    return Move{round, Cue{fields.process("node", n), checked_input(fields, powers)}};
  }
  if (event != "inject") return std::nullopt;
  expect(powers.rumors, {"round", "event", "node", "data", "deadline", "to"});
  return Move{round, injection_in(fields, n, round, !rules.is_strict)};
}

const std::vector<std::string>& move_names() {
  static const std::vector<std::string> names{"inject", "crash", "restart", "pause",
                                              "resume", "drop",  "delay",   "duplicate",
                                              "cut",    "clock", "input"};
  return names;
}

}  // namespace hearsay
