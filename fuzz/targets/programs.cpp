// The targets for the lines that programs and hearsay send each other.
#include <algorithm>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "fuzz/targets/parsers.hpp"
#include "fuzz/targets/support.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/line_reader.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/formats/trace/writer.hpp"
#include "harness/programs/child.hpp"
#include "harness/programs/hooks/adversary_answer.hpp"
#include "harness/programs/hooks/monitor_answer.hpp"
#include "harness/programs/maelstrom/client.hpp"
#include "harness/programs/maelstrom/services.hpp"
#include "harness/programs/maelstrom/topology.hpp"
#include "harness/programs/serve/server.hpp"
#include "harness/programs/wire.hpp"
#include "harness/search/files.hpp"
#include "ref/broadcast/server.hpp"

namespace hearsay {
namespace {

// What a program says to hearsay: init_ok, and then a tick_ok on each line.
void fuzz_answers(std::string_view text) {
  static JsonParser parser;
  constexpr ProcessId n = 4;
  Wire wire({.id = 1, .n = n}, parser);
  LineReader lines(as_file(text));
  try {
    wire.init("custom", Value::Object{});
    wire.read_init_ok(lines.next().value_or(""));
    for (Round round = 0; const std::optional<std::string_view> line = lines.next(); ++round) {
      Output output;
      wire.tick({.round = round});
      wire.read_tick_ok(*line, output);
      for (const auto& [to, body] : output.outbox) expect(to < n && body, "a message can travel");
    }
  } catch (const ChildFailed& failure) {
    throw InputError(failure.what());
  }
}

// What `hearsay node` is told, and so every reference's reader of bodies.
void fuzz_requests(std::string_view text) {
  const auto systems = [](Header header) {
    if (!protocol_named(header.protocol).build) throw InputError("no reference");
    if (header.n == max_processes) header.n = most_fuzzed_processes;
    return small(reference_system)(header);
  };
  LineReader lines(as_file(text));
  serve(systems, lines, [](std::string_view answer) { parse_json(answer); });
}

// Once the node is ready, each line that it writes is followed by a write and a read.
void hear_as(maelstrom::Requests requests, std::string_view text) {
  constexpr ProcessId n = 3;
  maelstrom::Client client(1, n, maelstrom::topology_of("line", n), "c1",
                           {.requests = requests, .has_services = text.size() % 2 == 0});
  LineReader lines(as_file(text));
  try {
    for (Round round = 0; const std::optional<std::string_view> line = lines.next(); ++round) {
      if (round % 2 == 0 || !client.hear_unended(*line)) client.hear(*line);
      if (!client.is_ready()) continue;
      requests == maelstrom::Requests::counter ? client.add(1, round) : client.broadcast(round);
      client.read(round);
    }
  } catch (const Malformed& fault) {
    expect(is_utf8(fault.what()), "a complaint is text");
  }
  for (const auto& [to, body] : client.output.outbox)
    expect(to < n && body, "a message can travel");
  for (const Value& observed : client.output.observe) parse_json(to_json(observed));
}

// What a Maelstrom node writes, in each workload.
void fuzz_maelstrom_answers(std::string_view text) {
  using enum maelstrom::Requests;
  for (const maelstrom::Requests requests : {broadcast, g_set, counter}) hear_as(requests, text);
}

// The body of a request on each line. Two clients take turns, and ask every service.
void fuzz_services(std::string_view text) {
  maelstrom::Services services(derive_seed("services", {}));
  ProcessId turn = 0;
  for (const Value& request : values_in(text)) {
    const std::string client = maelstrom::node_name(turn++ % 2);
    for (const std::string_view service : maelstrom::service_names) {
      const auto answer_to = [&](const Value& body) {
        const Value reply = services.answer(service, client, body);
        return Field(reply)["type"].text();
      };
      if (answer_to(request) != "write_ok" || service == "lww-kv") continue;
      Value read = request;
      read.set("type", "read");
      expect(answer_to(read) == "read_ok", "a client finds the key that it has written");
    }
  }
}

// What `hearsay node broadcast` is told.
void fuzz_maelstrom_requests(std::string_view text) {
  broadcast::Server server;
  for (const Value& envelope : values_in(text)) {
    try {
      for (const Value& message : server.receive(Field(envelope))) parse_json(to_json(message));
    } catch (const Malformed& error) {
      throw InputError(error.what());
    }
    for (const Value& message : server.retry()) parse_json(to_json(message));
  }
}

// What a monitor program says: an answer on each line.
void fuzz_monitor_answers(std::string_view text) {
  static JsonParser parser;
  const MonitoredRun run{.n = 4, .last = 20, .our_properties = {"delivery", "no-abort"}};
  LineReader lines(as_file(text));
  while (const std::optional<std::string_view> line = lines.next()) {
    Outcome outcome{.scenario = {.header = {.n = run.n}, .end = run.last}};
    try {
      outcome.report.properties = read_monitor_answer(*line, run, parser);
    } catch (const Malformed& error) {
      throw InputError(error.what());
    }
    for (const auto& [name, finding] : outcome.report.properties) {
      expect(name != "delivery" && name.find_first_of("/.") == std::string::npos,
             "a name is not ours, and is safe in a path");
      if (!finding.violation) continue;
      const auto is_there = [&](ProcessId node) { return node < run.n; };
      expect(finding.violation->round >= 0 && finding.violation->round <= run.last &&
                 std::ranges::all_of(finding.violation->nodes, is_there),
             "a violation lies within the run");
    }
    expect_to_be_told({.report = outcome.report, .shown = outcome});
  }
}

// What an adversary program says: the moves of a round on each line.
void fuzz_adversary_answers(std::string_view text) {
  static JsonParser parser;
  Scenario scenario{.header = {.protocol = "custom", .n = 4, .format = 2}};
  const Powers powers = judging_system(scenario.header).powers;
  Liveness liveness(scenario.header.n);
  LineReader lines(as_file(text));
  for (; const std::optional<std::string_view> line = lines.next(); ++scenario.end) {
    RoundEvents events{.round = scenario.end};
    Turn turn(events, liveness, scenario, 32);
    try {
      play_adversary_answer(*line, powers, turn, parser);
    } catch (const Malformed&) {
      break;
    }
    append_moves(events, scenario.moves);
  }
  std::string saved;
  TraceWriter writer([&](std::string_view line) { saved += line; }, scenario.header);
  for (const Move& move : scenario.moves) writer.write(move);
  writer.finish(scenario.end);
  try {
    expect(read_scenario(judging_system, as_file(saved)).scenario == scenario,
           "moves that are accepted read back as they were made");
  } catch (const InputError& error) {
    expect(false, fmt::format("moves that are accepted make a scenario ({})", error.what()));
  }
}

}  // namespace

std::vector<ParserTarget> program_targets() {
  return {
      {"answers", fuzz_answers},
      {"requests", fuzz_requests},
      {"maelstrom", fuzz_maelstrom_answers},
      {"services", fuzz_services},
      {"maelstrom-node", fuzz_maelstrom_requests},
      {"monitor", fuzz_monitor_answers},
      {"adversary", fuzz_adversary_answers},
  };
}

}  // namespace hearsay
