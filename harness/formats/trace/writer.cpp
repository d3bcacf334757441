#include "harness/formats/trace/writer.hpp"

#include <map>
#include <utility>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/line_reader.hpp"

namespace hearsay {
namespace {

Value value_of(const Header& header) {
  Value value = Value::Object{{"hearsay", header.draws.empty() ? header.format : 2},
                              {"protocol", header.protocol},
                              {"n", header.n},
                              // A string, since many readers of JSON would round 64 bits.
                              {"seed", std::to_string(header.seed)},
                              {"params", header.params}};
  if (!header.require.empty()) value.set("require", Value::array_of(header.require));
  if (header.max_messages) value.set("max_messages", *header.max_messages);
  if (header.coalition) value.set("coalition", *header.coalition);
  if (header.settle) value.set("settle", *header.settle);
  if (!header.roles.empty()) {
    std::map<std::string, Value::Array> holders;
    for (const auto& [node, name] : header.roles) holders[name].emplace_back(node);
    value.set("roles", Value::Object(holders.begin(), holders.end()));
  }
  if (header.graph) {
    Value::Array edges;
    for (const auto& [low, high] : *header.graph) edges.emplace_back(Value::Array{low, high});
    value.set("graph", std::move(edges));
  }
  if (!header.draws.empty()) {
    Value::Array draws;
    for (const auto& [round, node, index, drawn] : header.draws) {
      draws.emplace_back(
          Value::Object{{"round", round}, {"node", node}, {"index", index}, {"value", drawn}});
    }
    value.set("draws", std::move(draws));
  }
  return value;
}

void describe(const Links& links, BodyVisitor& json) {
  json.begin_array();
  for (const auto& [peer, only] : links) {
    (only ? Value(Value::Array{peer, *only}) : Value(peer)).describe(json);
  }
  json.end_array();
}

}  // namespace

TraceWriter::TraceWriter(OutputFile& file, const Header& header)
    : TraceWriter([&file](std::string_view line) { file.write(line); }, header) {
  file_ = &file;
}

TraceWriter::TraceWriter(std::function<void(std::string_view)> sink, const Header& header)
    : sink_(std::move(sink)) {
  const std::string first = to_json(value_of(header));
  if (first.size() > max_line_bytes) {
    throw InputError("cannot write the trace: its header would be longer than the limit of 64 MiB");
  }
  sink_(first + "\n");
}

template <class Fields>
void TraceWriter::line(Round round, std::string_view event, const Fields& fields) {
  line_.clear();
  JsonWriter json(line_);
  json.begin_object();
  json.key("round").integer(round);
  json.key("event").string(event);
  fields(json);
  json.end_object();
  if (line_.size() > max_line_bytes) {
    throw InputError(fmt::format(
        "cannot write the trace: a line of round {} would be longer than the limit of 64 MiB",
        round));
  }
  sink_(line_ += '\n');
}

void TraceWriter::write(const Move& move) {
  if (const auto* crash = std::get_if<Crash>(&move.event)) {
    line(move.round, "crash", [&](JsonWriter& json) {
      json.key("node").integer(crash->node);
      describe(crash->reach, json.key("reach"));
    });
  } else if (const auto* restart = std::get_if<Restart>(&move.event)) {
    line(move.round, "restart", [&](JsonWriter& json) {
      json.key("node").integer(restart->node);
      describe(restart->hear, json.key("hear"));
    });
  } else if (move.change()) {
    line(move.round, std::holds_alternative<Pause>(move.event) ? "pause" : "resume",
         [&](JsonWriter& json) { json.key("node").integer(move.node()); });
  } else if (const LinkFault* fault = move.link_fault()) {
    line(move.round, name_of(fault->kind), [&](JsonWriter& json) {
      if (fault->kind == LinkFault::Kind::cut) {
        json.key("from").processes(ProcessSet(fault->from));
      } else {
        json.key("node").integer(fault->node);
      }
      if (fault->kind == LinkFault::Kind::clock) return json.key("ms").integer(fault->ms);
      describe(fault->to, json.key("to"));
      if (fault->kind != LinkFault::Kind::drop) json.key("rounds").integer(fault->rounds);
    });
  } else if (const auto* cue = std::get_if<Cue>(&move.event)) {
    line(move.round, "input", [&](JsonWriter& json) {
      json.key("node").integer(cue->node);
      cue->value.describe(json.key("value"));
    });
  } else {
    line(move.round, "inject", [&](JsonWriter& json) {
      const Rumor& rumor = *move.rumor();
      json.key("node").integer(move.node());
      if (!rumor.data.empty()) json.key("data").bytes(rumor.data);
      json.key("deadline").integer(rumor.deadline);
      json.key("to").processes(ProcessSet(rumor.to));
    });
  }
}

void TraceWriter::on_round(const RoundEvents& events) {
  std::vector<Move> moves;
  append_moves(events, moves);
  for (const Move& move : moves) write(move);
  for (const Message& message : events.messages) {
    line(events.round, "message", [&](JsonWriter& json) {
      json.key("from").integer(message.from);
      json.key("node").integer(message.to);
      if (message.is_letter()) {
        json.key("via").string(name_of(message.via));
        json.key("reply_to").string(name_of(message.reply_to));
      }
      message.body->describe(json.key("body"));
      if (message.late_by > 0) json.key("sent").integer(events.round - message.late_by);
      if (message.lost) json.key(message.is_delayed ? "delayed" : "lost").boolean(true);
    });
  }
  for (const Delivery& delivery : events.deliveries) {
    line(events.round, "deliver", [&](JsonWriter& json) {
      json.key("node").integer(delivery.node);
      json.key("data").bytes(delivery.data);
    });
  }
  for (const Lease& lease : events.leases) {
    line(events.round, "lease", [&](JsonWriter& json) {
      json.key("node").integer(lease.node);
      json.key("address").string(name_of(lease.address));
      if (lease.until != never) json.key("until").integer(lease.until);
    });
  }
  for (const Observation& observation : events.observations) {
    line(events.round, "observe", [&](JsonWriter& json) {
      json.key("node").integer(observation.node);
      observation.value.describe(json.key("value"));
    });
  }
  for (const Abort& abort : events.aborts) {
    line(events.round, "abort", [&](JsonWriter& json) {
      json.key("node").integer(abort.node);
      json.key("text").string(abort.text);
    });
  }
}

void TraceWriter::finish(Round last) {
  line(last, "end", [](JsonWriter& /*json*/) {});
  if (file_ != nullptr) file_->commit();
}

void write_scenario(const Scenario& scenario, OutputFile& file) {
  Header header = scenario.header;
  if (needs_format_2(scenario)) header.format = 2;
  TraceWriter writer(file, header);
  for (const Move& move : scenario.moves) writer.write(move);
  writer.finish(scenario.end);
}

}  // namespace hearsay
