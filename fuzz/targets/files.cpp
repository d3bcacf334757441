// The targets for users' files, and for what lies within a trace.
#include "harness/search/files.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

#include <fmt/core.h>

#include "catalog/catalog.hpp"
#include "catalog/gls/check.hpp"
#include "catalog/gls/design.hpp"
#include "catalog/gls/square/names.hpp"
#include "fuzz/targets/parsers.hpp"
#include "fuzz/targets/support.hpp"
#include "harness/formats/graph/graph.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/line_reader.hpp"
#include "harness/formats/io/output_file.hpp"
#include "harness/formats/io/temporary_folder.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/io/whole_file.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/formats/logs/faults.hpp"
#include "harness/formats/logs/workload.hpp"
#include "harness/report/page/account.hpp"
#include "harness/report/result.hpp"
#include "harness/sandbox/packet.hpp"
#include "harness/search/shard/merge.hpp"
#include "model_check/partitions/family_file.hpp"
#include "spec/secrecy/layers.hpp"

namespace hearsay {
namespace {

// Each answer that a user can give to what a log leaves open comes with some length of text.
LogOptions log_options_for(std::string_view text) {
  return {.date_order = static_cast<DateOrder>(text.size() % 3),
          .decimal_mark = static_cast<DecimalMark>(text.size() / 3 % 3),
          .intervals = static_cast<Intervals>(text.size() / 9 % 3)};
}

// The same with the flags that say how to read a table.
LogOptions all_log_options_for(std::string_view text) {
  constexpr std::array time_units{"", "ns", "us", "ms", "s", "min", "h", "days"};
  LogOptions options = log_options_for(text);
  options.has_comments = text.size() % 2 == 0;
  if (text.size() % 5 == 0) options.columns = {"2", "1", "time"};
  options.time_unit = time_units.at(text.size() / 2 % time_units.size());
  return options;
}

// For a text that is read in several ways, any of which may refuse it.
template <class Read>
void unless_refused(const Read& read) {
  try {
    read();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is no finding
  }
}

void fuzz_json(std::string_view text) {
  static JsonParser parser;
  std::string written;
  try {
    written = to_json(parser.parse(text));
  } catch (const JsonError& error) {
    expect(error.offset() <= text.size(), "an error lies within the text");
    is_json_cut_short(text);
  }
  std::string by_the_shortcut;
  try {
    auto [rest, body] = parser.parse_with_body(text);
    if (body) rest.set("body", as_value_body(body)->value());
    by_the_shortcut = to_json(rest);
  } catch (const JsonError&) {
    by_the_shortcut.clear();
  }
  expect(by_the_shortcut == written, "the two ways to parse agree");
  if (written.empty()) return;
  expect(to_json(parser.parse(written)) == written, "a value reads back as it was written");
}

void fuzz_trace(std::string_view text) {
  const Outcome outcome = check_file(small(judging_system), as_file(text));
  expect_to_be_told({.report = outcome.report, .shown = outcome});
}

// What `hearsay report` makes of a trace, in each format.
void fuzz_report(std::string_view text) {
  page::Request request{
      .path = as_file(text),
      .judges = small(judging_system),
      .players = [](const Header&) -> System { throw InputError("a scenario is not played here"); },
      .references = small(reference_system),
      .illustrator = illustrator_for};
  const page::Account account = page::account_of(request);
  expect(is_utf8(page::as_html(account)) && is_utf8(page::as_svg(account)), "a page is text");
  parse_json(page::as_itf(account));

  request.captures_packets = true;
  const std::string capture = page::as_pcap(page::account_of(request));
  constexpr std::size_t file_header = 24;
  constexpr std::size_t record_header = 16;
  std::size_t offset = file_header;
  while (offset + record_header <= capture.size()) {
    std::size_t length = 0;
    for (const char byte : capture.substr(offset + 8, 4)) {
      length = length << 8U | static_cast<std::uint8_t>(byte);
    }
    offset += record_header + length;
  }
  expect(offset == capture.size(), "a capture is made of whole records");
}

// The body of a message between servers on each line.
void fuzz_packets(std::string_view text) {
  for (const Value& value : values_in(text)) {
    const auto packet = sandbox::packet_in(std::make_shared<ValueBody>(value), 0, 1);
    if (!packet) continue;
    const std::string written = to_json(sandbox::PacketBody(*packet));
    const auto again = sandbox::packet_in(std::make_shared<ValueBody>(parse_json(written)), 0, 1);
    expect(again && to_json(sandbox::PacketBody(*again)) == written,
           "a packet reads back as it was written");
  }
}

void check_checkpoint(const std::string& path) {
  std::optional<Checkpoint> checkpoint = read_checkpoint(path).checkpoint;
  if (!checkpoint) return;
  checkpoint->tally.time = {};  // it is kept as a double, so its last digits may change
  const std::string copy = path + ".copy";
  write_checkpoint(*checkpoint, copy);
  const std::string written = read_file(copy);
  try {
    write_checkpoint(read_checkpoint(copy).checkpoint.value(), copy);
  } catch (const InputError& error) {
    expect(false, fmt::format("a checkpoint that is written can be read ({})", error.what()));
  }
  expect(read_file(copy) == written, "a checkpoint reads back as it was written");
}

// A folder for `hearsay merge`, with a checkpoint on each line. Their counterexamples are empty.
void fuzz_checkpoints(std::string_view text) {
  constexpr std::uint64_t most_files = 8;
  const TemporaryFolder folder;
  LineReader lines(as_file(text));
  for (Shard shard{1, most_files}; shard.index <= most_files; ++shard.index) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) break;
    const std::string path = checkpoint_path(folder.path(), shard);
    write_file(path, std::string(*line));
    write_file(trace_beside(path), "");
    check_checkpoint(path);
  }
  expect_to_be_told(merge_folder(folder.path()).result);
}

// A string in a body, which may hide a piece under encodings and compression.
void fuzz_layers(std::string_view text) {
  secrecy::for_each_layer(text, 1 + text.size() % 32, [](const secrecy::Layer& layer) {
    expect(!layer.encodings.empty(), "a layer names its encodings");
  });
}

void fuzz_scenario(std::string_view text) {
  const Scenario scenario = read_scenario(small(judging_system), as_file(text)).scenario;
  Scenario legal = scenario;
  make_legal(legal);
  expect(legal == scenario, "a scenario that is accepted is legal");
}

void check_workload(const Workload& workload) {
  expect(!workload.mails.empty() && workload.mails.front().round == 0, "mail starts in round 0");
  std::set<std::pair<Round, ProcessId>> taken;
  for (const Mail& mail : workload.mails) {
    expect(taken.emplace(mail.round, mail.sender).second, "a sender has one mail in a round");
    expect(mail.sender < workload.names.size() &&
               (mail.to.empty() || mail.to.back() < workload.names.size()),
           "everyone has a name");
  }
}

void fuzz_workload(std::string_view text) {
  for (const LogOptions& options : {log_options_for(text), all_log_options_for(text)}) {
    unless_refused([&] { check_workload(read_workload(as_file(text), 3600, options)); });
  }
}

void check_fault_log(const FaultLog& log) {
  constexpr ProcessId n = 8;
  Scenario scenario{.header = {.n = n}, .end = 100};
  for (const auto& [round, process, up] : stretch(log, n, scenario.end)) {
    scenario.moves.push_back(up ? Move{round, Restart{process}} : Move{round, Crash{process}});
  }
  const std::size_t moves = scenario.moves.size();
  make_legal(scenario);
  expect(scenario.moves.size() == moves, "a stretched log is legal");
}

void fuzz_fault_log(std::string_view text) {
  for (const LogOptions& options : {log_options_for(text), all_log_options_for(text)}) {
    unless_refused([&] { check_fault_log(read_faults(as_file(text), options)); });
  }
}

void check_graph(const Graph& graph) {
  expect(std::ranges::adjacent_find(graph.edges, std::greater_equal()) == graph.edges.end(),
         "the edges ascend");
  for (const auto& [low, high] : graph.edges) {
    expect(low < high && high < graph.nodes(), "an edge joins two of the nodes");
  }
}

void fuzz_graph(std::string_view text) {
  TextFile file = read_text(as_file(text));
  unless_refused([&] { check_graph(parse_graph(file)); });
  file.has_comments = text.size() % 2 == 0;
  for (const GraphRows rows : {GraphRows::edges, GraphRows::counted_edges, GraphRows::adjacency}) {
    unless_refused([&] { check_graph(parse_graph(file, {.rows = rows})); });
  }
  check_graph(parse_graph(file, {.columns = {"target", "1"}}));
}

void fuzz_square(std::string_view text) {
  const std::string path = as_file(text);
  unless_refused([&] {
    std::vector<std::string> warnings;
    const std::vector<std::string> names = gls::read_names(read_text(path), warnings);
    expect(std::set(names.begin(), names.end()).size() == names.size(), "names are distinct");
  });
  for (const auto captions : {gls::Captions::unsettled, gls::Captions::yes, gls::Captions::no}) {
    const bool is_plain = captions == gls::Captions::unsettled || text.size() % 2 == 0;
    unless_refused([&] {
      const gls::Checked checked =
          gls::check_file(path, is_plain ? gls::Headline::last : gls::Headline::first,
                          {.captions = captions, .has_comments = !is_plain});
      expect(!checked.text().empty(), "a judgement is told");
    });
  }
}

void fuzz_family(std::string_view text) {
  const PartitionFamily family = read_family_file(as_file(text)).family;
  const Value written = partitions_json(family);
  expect(partitions_json(family_from_json(written, family.groups() - 1)) == written,
         "a family reads back as it was written");
}

// A protocol's name, then a NAME=VALUE on each line.
void fuzz_settings(std::string_view text) {
  LineReader lines(as_file(text));
  const Protocol& protocol = protocol_named(lines.next().value_or(""));
  Header header{.protocol = protocol.name, .n = 16};
  while (const std::optional<std::string_view> line = lines.next()) {
    const auto names_a_file = [&](const Parameter& parameter) {
      return parameter.from_flag && line->starts_with(parameter.name + '=');
    };
    if (std::ranges::any_of(protocol.parameters, names_a_file)) continue;
    apply_setting(protocol, std::string(*line), header);
  }
  reference_system(header);
}

}  // namespace

std::vector<ParserTarget> file_targets() {
  return {
      {"json", fuzz_json},         {"trace", fuzz_trace},       {"scenario", fuzz_scenario},
      {"report", fuzz_report},     {"packets", fuzz_packets},   {"checkpoints", fuzz_checkpoints},
      {"layers", fuzz_layers},     {"workload", fuzz_workload}, {"fault-log", fuzz_fault_log},
      {"graph", fuzz_graph},       {"square", fuzz_square},     {"family", fuzz_family},
      {"settings", fuzz_settings},
  };
}

}  // namespace hearsay
