#include "harness/report/page/account.hpp"

#include <cctype>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/temporary_folder.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/trace/reader.hpp"
#include "harness/report/page/deadlines.hpp"
#include "harness/report/page/markup.hpp"
#include "harness/report/pcap.hpp"
#include "spec/field.hpp"

namespace hearsay::page {
namespace {

namespace fs = std::filesystem;

enum class Contents : std::uint8_t { trace, scenario, either };

// A whole trace has an end, and each rumor's data. But its processes may all have been silent.
Contents contents_of(const std::string& path) {
  LineReader file(path);
  JsonParser json;
  bool has_end = false;
  bool lacks_data = false;
  while (const std::optional<std::string_view> line = file.next()) {
    if (trimmed(*line).empty()) continue;
    Value fields;
    try {
      fields = json.parse(*line);
    } catch (const JsonError&) {
      return lacks_data ? Contents::scenario : Contents::trace;  // its reader tells what is wrong
    }
    const Value* event = fields.find("event");
    if (event == nullptr) continue;
    for (const char* act : {"message", "deliver", "observe", "lease", "abort"}) {
      if (*event == Value(act)) return Contents::trace;
    }
    has_end |= *event == Value("end");
    lacks_data |= *event == Value("inject") && fields.find("data") == nullptr;
  }
  return has_end && !lacks_data ? Contents::either : Contents::scenario;
}

Outcome play_into(const std::string& path, const Request& request) {
  const ScenarioFile file = read_scenario(request.players, request.path, request.edit);
  OutputFile trace(path);
  Outcome outcome = replay(request.players, file, {.trace = &trace, .fresh = true});
  if (outcome.report.cut_short) throw NodeMisbehaved(*outcome.report.cut_short);
  return outcome;
}

void show_rounds(const std::string& path, const Powers& powers, Round last,
                 const std::vector<Observer*>& observers) {
  TraceReader reader(path, TraceReader::Purpose::check);
  reader.allow(powers);
  for (std::optional<RoundEvents> events; (events = reader.next()) && events->round <= last;) {
    for (Observer* observer : observers) observer->on_round(*events);
  }
  if (interrupted()) throw NodeMisbehaved("interrupted");
}

System reference_for(const Request& request, const Header& header) {
  try {
    return request.references(header);
  } catch (const InputError&) {
    return {};  // a log may have a size or parameters that the reference refuses
  }
}

// A run whose observations cannot be read is just the one that needs its page.
class GuardedIllustrator final : public Observer {
 public:
  explicit GuardedIllustrator(std::unique_ptr<Illustrator> illustrator)
      : illustrator_(std::move(illustrator)) {}

  void on_round(const RoundEvents& events) override {
    try {
      if (illustrator_) illustrator_->on_round(events);
    } catch (const Malformed& error) {
      illustrator_.reset();
      section_.paragraphs.push_back(printable(fmt::format(
          "Nothing is drawn: in an observation of round {}, {}.", events.round, error.what())));
    }
  }

  std::optional<Section> finish(ByteView rumor) {
    if (illustrator_) section_.pictures = illustrator_->finish(rumor);
    if (section_.pictures.empty() && section_.paragraphs.empty()) return std::nullopt;
    return section_;
  }

 private:
  std::unique_ptr<Illustrator> illustrator_;
  Section section_{.title = "As its paper would draw it"};
};

void study(const std::string& trace, const Request& request, Account& account) {
  const Scenario& scenario = account.outcome.scenario;
  const System system = request.judges(scenario.header);
  HistoryRecorder recorder(scenario, system.decode, system.powers.numbered_rumors);
  GuardedIllustrator guarded(request.illustrator(scenario));
  Deadlines deadlines;
  show_rounds(trace, system.powers, scenario.end, {&recorder, &guarded, &deadlines});
  account.history = std::move(recorder).finish();
  if (request.captures_packets) {
    PcapWriter pcap(scenario.header);
    show_rounds(trace, system.powers, scenario.end, {&pcap});
    if (pcap.packets() > 0) account.capture = pcap.capture();
  }
  // In format 1, a protocol with inputs of its own has its own rule for deadlines too.
  if (!system.powers.numbered_rumors &&
      (scenario.header.format >= 2 || system.powers.check_input == nullptr)) {
    deadlines.put_off(account.history.rumors);
  }

  ByteView rumor;
  if (const Judged* violated = account.outcome.report.first_violated()) {
    account.cause = cause_of(account.history, *violated);
    const std::vector<RumorIndex>& named = account.cause->rumors;
    // A value in a run that settles is due at the end.
    if (account.cause->kind == Cause::Kind::missed_delivery &&
        account.history.has_numbered_rumors) {
      account.history.rumors[named.front()].put_off_to = account.cause->violation.round;
    }
    if (!named.empty()) rumor = account.history.rumors[named.front()].rumor.data;
  }
  account.illustration = guarded.finish(rumor);

  account.excerpt = excerpt_of(account.history, account.cause, request.focus);
  DetailPicker picker(account.history, account.excerpt, reference_for(request, scenario.header));
  show_rounds(trace, system.powers, std::min(account.excerpt.last, scenario.end), {&picker});
  account.details = std::move(picker).finish();
}

}  // namespace

std::string Account::headline() const {
  const auto sentence = [](std::string_view start, std::string_view text) {
    const std::string rest = shortened(text.substr(0, text.find('\n')), 400);
    std::string whole = fmt::format("{}: {}{}", start, rest, rest.ends_with('.') ? "" : ".");
    whole[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(whole[0])));
    return printable(whole);
  };
  const Report& report = outcome.report;
  if (const Judged* violated = report.first_violated()) {
    return sentence(violated->property + " is violated", violated->finding.violation->text);
  }
  if (report.cut_short) return sentence("No verdict", *report.cut_short);
  std::vector<std::string> properties;
  for (const auto& [property, finding] : report.properties) {
    if (finding.doubt) return sentence("No verdict on " + property, *finding.doubt);
    properties.push_back(property);
  }
  if (report.judged_nothing()) return sentence("Warning", nothing_was_judged);
  return fmt::format("Every judged property holds in this run: {}.", fmt::join(properties, ", "));
}

std::vector<std::string> Account::omissions() const {
  std::vector<std::string> all = excerpt.omissions;
  all.insert(all.end(), details.omissions.begin(), details.omissions.end());
  return all;
}

std::string as_pcap(const Account& account) {
  if (account.capture.empty())
    throw InputError("no packet arrives in this run; pcap is for runs of cluster");
  return account.capture;
}

Account account_of(const Request& request) {
  std::error_code ignored;
  if (request.path == "-" || fs::is_other(request.path, ignored)) {
    throw InputError(
        fmt::format("{} is a stream, and a report reads its file more than once; save "
                    "it first",
                    request.path == "-" ? "standard input" : request.path));
  }
  Account account;
  const Contents contents = request.replays ? Contents::scenario : contents_of(request.path);
  if (contents == Contents::scenario) {
    const TemporaryFolder folder;
    const std::string trace = folder.path() + "/trace.jsonl";
    const RemovedOnInterrupt folder_removal(folder.path());
    const RemovedOnInterrupt trace_removal(trace);
    account.outcome = play_into(trace, request);
    account.caveat = fmt::format("The file's scenario was played on {}.",
                                 account.outcome.backstage ? "the program" : "the reference");
    study(trace, request, account);
    return account;
  }
  account.outcome = check_file(request.judges, request.path, request.edit);
  if (contents == Contents::either) {
    account.caveat =
        "No process does anything in this file, which was judged as a trace. If it is a scenario, "
        "add --replay.";
  }
  study(request.path, request, account);
  return account;
}

}  // namespace hearsay::page
