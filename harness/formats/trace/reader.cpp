#include "harness/formats/trace/reader.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

#include <fmt/core.h>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/interrupt.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/trace/moves.hpp"
#include "harness/formats/trace/stray_fields.hpp"
#include "harness/formats/trace/usual_line.hpp"

namespace hearsay {
namespace {

constexpr std::size_t most_warnings = 8;

template <class Read>
auto at_this_line(const LineReader& file, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    file.fail(error.what());
  }
}

template <class Event>
void add_line(std::vector<OnLine<Event>>& lines, std::size_t line, Move& move) {
  if (auto* event = std::get_if<Event>(&move.event)) lines.push_back({line, std::move(*event)});
}

}  // namespace

TraceReader::TraceReader(const std::string& path, Purpose purpose)
    : file_(path), purpose_(purpose), is_a_trace_(purpose == Purpose::check) {
  const std::optional<Fields> first = next_line();
  if (!first) file_.fail("the file is empty; it must start with a header");
  header_line_ = file_.line_number();
  header_ = at_this_line(file_, [&] { return first->header(purpose_ == Purpose::replay); });
  header_fields_ = first->line();
  validator_.emplace(file_.name(), header_.n);
}

void TraceReader::refuse_header(std::string_view cause) const {
  throw InputError(file_.name(), header_line_, cause);
}

std::vector<std::string> TraceReader::warnings(const std::vector<std::string>& parameters) const {
  std::vector<std::string> all;
  const auto add = [&](std::size_t line, const std::string& warning) {
    if (all.size() < most_warnings)
      all.push_back(fmt::format("{}:{}: {}", file_.name(), line, warning));
  };
  for (const std::string& warning : stray_header_fields(header_fields_, parameters)) {
    add(header_line_, warning);
  }
  for (const auto& [warning, line] : first_line_of_warning_) add(line, warning);
  return all;
}

// Adds a line of the present round that needs no parser: a delivery, or a message that differs from
// the one before only in who sends and gets it. That one was read in full, with all its checks.
bool TraceReader::add_usual(std::string_view line) {
  if (purpose_ != Purpose::check || !validator_) return false;
  const std::size_t number = file_.line_number();
  if (const auto usual = usual_message(line, lines_.round, header_.n)) {
    const bool follows_usual =
        !lines_.messages.empty() && lines_.messages.back().line == usual_line_;
    usual_line_ = number;
    if (!follows_usual || usual->rest != usual_rest_) {
      usual_rest_ = usual->rest;
      return false;
    }
    Message message = lines_.messages.back().event;
    message.from = usual->from;
    message.to = usual->to;
    lines_.messages.push_back({number, std::move(message)});
    return true;
  }
  std::optional<Delivery> delivery = usual_delivery(line, lines_.round, header_.n);
  if (delivery) lines_.deliveries.push_back({number, std::move(*delivery)});
  return delivery.has_value();
}

// The next that is still to be added.
std::optional<Fields> TraceReader::next_line() {
  while (const std::optional<std::string_view> line = file_.next()) {
    if (add_usual(*line)) continue;
    if (line->find_first_not_of(" \t") == std::string_view::npos) continue;
    try {
      JsonParser::WithBody parsed = json_.parse_with_body(*line);
      body_ = std::move(parsed.body);
      return at_this_line(file_, [&] { return Fields(std::move(parsed.rest)); });
    } catch (const JsonError& error) {
      const bool is_torn =
          !file_.line_was_ended() && validator_ && !end_ && is_json_cut_short(*line);
      if (!is_torn) file_.fail(error.what());
      cut_short_ = fmt::format("{} was cut short in line {}", file_.name(), file_.line_number());
    }
  }
  return std::nullopt;
}

std::optional<RoundEvents> TraceReader::next() {
  while (!finished_) {
    std::optional<Fields> fields = interrupted() ? std::nullopt : next_line();
    if (!fields) return last_round();
    const Round round = at_this_line(file_, [&] { return round_of(*fields); });
    std::optional<RoundEvents> whole;
    if (round > lines_.round) {
      whole = validator_->admit(std::exchange(lines_, {.round = round}));
      lines_.messages.reserve(whole->messages.size());
      lines_.deliveries.reserve(whole->deliveries.size());
    }
    at_this_line(file_, [&] { add_event(*fields); });
    if (whole) return whole;
  }
  return std::nullopt;
}

std::optional<RoundEvents> TraceReader::last_round() {
  finished_ = true;
  if (!end_ && interrupted()) {
    cut_short_ = fmt::format("interrupted in line {} of {}", file_.line_number(), file_.name());
  } else if (!end_ && !cut_short_ && is_a_trace_) {
    cut_short_ = fmt::format("{} was cut short: it has no \"end\" event", file_.name());
  }
  if (cut_short_) return std::nullopt;
  return validator_->admit(std::exchange(lines_, {.round = lines_.round}));
}

Round TraceReader::round_of(const Fields& fields) const {
  if (fields.has("hearsay") && !fields.has("event")) {
    throw InputError("a second header; a file holds one run");
  }
  if (purpose_ == Purpose::replay && (!fields.has("round") || !fields.has("event"))) {
    fields.allow_only({"round",    "event",   "node",  "data",   "deadline", "to",     "reach",
                       "hear",     "from",    "body",  "lost",   "value",    "text",   "via",
                       "reply_to", "address", "until", "rounds", "sent",     "delayed"});
  }
  const auto round = static_cast<Round>(fields.number("round", 0, max_round));
  // Within a round the order of lines is free, so `end` need not be its round's last.
  if (end_ && round != *end_) {
    throw InputError(fmt::format("an event after the \"end\" of round {}", *end_));
  }
  if (round < lines_.round) {
    throw InputError(fmt::format("round {} comes after round {}; events must be in round order",
                                 round, lines_.round));
  }
  return round;
}

void TraceReader::add_event(Fields& fields) {
  static const std::vector<std::string> acts{"message", "deliver", "observe", "abort", "lease"};
  const std::string& event = fields.text("event");
  if (purpose_ == Purpose::check && first_line_of_warning_.size() < most_warnings) {
    for (std::string& warning : stray_event_fields(event, fields.line())) {
      first_line_of_warning_.try_emplace(std::move(warning), file_.line_number());
    }
  }
  if (std::ranges::find(acts, event) != acts.end()) {
    is_a_trace_ = true;
    if (purpose_ == Purpose::check) add_act(event, fields);
  } else if (!add_move(event, fields)) {
    std::vector<std::string> known = move_names();
    known.emplace_back("end");
    known.insert(known.end(), acts.begin(), acts.end());
    throw InputError(unknown_name("event", event, known));
  }
}

bool TraceReader::add_move(const std::string& event, const Fields& fields) {
  const bool is_strict = purpose_ == Purpose::replay;
  if (event == "end") {
    if (is_strict) fields.allow_only({"round", "event"});
    if (end_) throw InputError("a second \"end\"");
    end_ = lines_.round;
    return true;
  }
  std::optional<Move> move = move_in(fields, lines_.round, {header_, powers_, is_strict});
  if (!move) return false;
  const std::size_t line = file_.line_number();
  add_line(lines_.crashes, line, *move);
  add_line(lines_.restarts, line, *move);
  add_line(lines_.pauses, line, *move);
  add_line(lines_.resumes, line, *move);
  add_line(event == "drop" ? lines_.drops : lines_.link_faults, line, *move);
  add_line(lines_.injections, line, *move);
  add_line(lines_.cues, line, *move);
  return true;
}

void TraceReader::add_act(const std::string& event, Fields& fields) {
  const std::size_t line = file_.line_number();
  const ProcessId node = fields.process("node", header_.n);
  if (event == "message") {
    const ProcessId from = fields.process("from", header_.n);
    const bool lost = fields.flag("lost");
    fields.get("body");
    Message message{from, node, std::move(body_), lost};
    if (powers_.addresses && (fields.has("via") || fields.has("reply_to"))) {
      message.via = fields.address("via");
      message.reply_to = fields.address("reply_to");
    }
    if (powers_.link_faults) {
      message.is_delayed = fields.flag("delayed");
      message.lost |= message.is_delayed;
      const Round earliest =
          std::max<Round>(1, lines_.round - std::numeric_limits<std::uint32_t>::max());
      if (fields.has("sent")) {
        message.late_by = static_cast<std::uint32_t>(lines_.round -
                                                     fields.number("sent", earliest, lines_.round));
      }
    }
    lines_.messages.push_back({line, std::move(message)});
  } else if (event == "lease") {
    if (!powers_.addresses) {
      throw InputError(fmt::format("the model of {} has no \"lease\" event", header_.protocol));
    }
    Lease lease{node, fields.address("address")};
    if (fields.has("until")) {
      lease.until = static_cast<Round>(fields.number("until", lines_.round + 1, max_round));
    }
    lines_.leases.push_back({line, lease});
  } else if (event == "deliver") {
    lines_.deliveries.push_back({line, {node, fields.data("data")}});
  } else if (event == "observe") {
    lines_.observations.push_back({line, {node, fields.take("value")}});
  } else {
    lines_.aborts.push_back(
        {line, {node, fields.has("text") ? fields.text("text") : "no cause given"}});
  }
}

}  // namespace hearsay
