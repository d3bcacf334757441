#include "harness/programs/maelstrom/client.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/programs/maelstrom/services.hpp"
#include "harness/programs/maelstrom/topology.hpp"

namespace hearsay::maelstrom {
namespace {

using broadcast::Number;

constexpr int not_supported = 10;
// After any other error, the request may or may not have been carried out.
constexpr std::array<std::int64_t, 9> definite_errors{1, 10, 11, 12, 14, 20, 21, 22, 30};

[[noreturn]] void refuse_line(std::string_view what, std::string_view line) {
  throw Malformed(fmt::format("{}: {}", what, in_quotes(line)));
}

std::string_view text_in(const Value& object, std::string_view key) {
  const Value* field = object.find(key);
  const auto* text = field != nullptr ? field->get<std::string>() : nullptr;
  return text != nullptr ? std::string_view(*text) : std::string_view();
}

std::int64_t code_in(const Value& error) {
  const Value* code = error.find("code");
  return code != nullptr && code->get<std::int64_t>() != nullptr ? *code->get<std::int64_t>() : 0;
}

bool has_only(const Value& object, std::initializer_list<std::string_view> names) {
  return std::ranges::all_of(*object.get<Value::Object>(), [&](const auto& field) {
    return std::ranges::count(names, field.first) > 0;
  });
}

bool has_extra_fields(const Value& reply, Requests requests) {
  const std::string_view type = text_in(reply, "type");
  const std::string_view read = requests == Requests::broadcast ? "messages" : "value";
  return type != "error" &&
         !has_only(reply, {"type", "in_reply_to", "msg_id", type == "read_ok" ? read : "type"});
}

}  // namespace

template <class Describable>
void Client::write(std::string_view from, const Describable& body) {
  const std::size_t start = lines.size();
  JsonWriter json(lines);
  json.begin_object();
  json.key("id").integer(lines_written_++);
  json.key("src").string(from);
  json.key("dest").string(node_);
  body.describe(json.key("body"));
  json.end_object();
  lines += '\n';
  longest_line_ = std::max(longest_line_, lines.size() - start);
}

Client::Client(ProcessId id, ProcessId n, Value topology, std::string name, ClientOptions options)
    : node_(node_name(id)),
      n_(n),
      topology_(std::move(topology)),
      name_(std::move(name)),
      options_(options) {
  json_.keep_last_duplicate();
  Value::Array names;
  for (ProcessId node = 0; node < n; ++node) names.emplace_back(node_name(node));
  request(Value::Object{{"type", "init"}, {"node_id", node_}, {"node_ids", names}});
}

// c3, then c30001, c30002 and so on.
std::string Client::client_name(std::size_t place) const {
  return place == 0 ? name_ : fmt::format("{}{:04}", name_, place);
}

bool Client::is_a_client(std::string_view name) const {
  if (!name.starts_with(name_)) return false;
  const std::size_t place = parse_digits(name.substr(name_.size())).value_or(0);
  return place < open_requests_.size() && name == client_name(place);
}

std::int64_t Client::request(Value body) {
  const std::size_t place = std::ranges::find(open_requests_, 0) - open_requests_.begin();
  open_requests_.resize(std::max(open_requests_.size(), place + 1));
  body.set("msg_id", open_requests_[place] = ++requests_);
  write(client_name(place), body);
  return requests_;
}

void Client::send_topology() {
  if (stage_ != Stage::topology || topology_.is_null()) return;
  request(Value::Object{{"type", "topology"}, {"topology", std::exchange(topology_, {})}});
}

void Client::pass_on(const Received& message) { write(node_name(message.from), *message.body); }
void Client::pass_on(std::string_view service, const Value& body) { write(service, body); }

void Client::broadcast(Number value) {
  const bool adds = options_.requests == Requests::g_set;
  writes_[request(Value::Object{{"type", adds ? "add" : "broadcast"},
                                {adds ? "element" : "message", value}})] = value;
}

void Client::add(std::int64_t delta, Round round) {
  writes_[request(Value::Object{{"type", "add"}, {"delta", delta}})] = round;
}

void Client::read(Round round) {
  reads_[request(Value::Object{{"type", "read"}})] = read_asked_ = round;
}

std::string_view Client::awaited() const {
  if (is_ready()) return "read_ok";
  return is_initialised() ? "topology_ok" : "init_ok";
}

std::optional<Round> Client::read_awaited() const {
  return reads_.empty() ? std::nullopt : std::optional(reads_.begin()->second);
}

void Client::hear(std::string_view line) {
  line = trimmed(line.substr(0, line.find_last_not_of('\r') + 1));
  if (line.empty()) return output.marks.push_back(blank_lines);
  Value envelope;
  try {
    envelope = json_.parse(line);
  } catch (const JsonError& error) {
    if (!line.starts_with('{')) {
      refuse_line("writes a line that is no message (logs belong on standard error)", line);
    }
    if (line.find("}{") != std::string_view::npos) {
      refuse_line("writes two messages on one line (do its threads share a lock for output?)",
                  line);
    }
    refuse_line(fmt::format("writes a line that is not one message ({})", error.what()), line);
  }
  hear_message(std::move(envelope), line);
}

bool Client::hear_unended(std::string_view text) {
  if (!text.ends_with('}')) return false;
  try {
    hear_message(json_.parse(text), text);
  } catch (const JsonError&) {
    return false;
  }
  output.marks.push_back(missing_newlines);
  return true;
}

void Client::check_envelope(const Value& envelope) {
  if (text_in(envelope, "src") != node_) output.marks.push_back(wrong_sources);
  if (!has_only(envelope, {"src", "dest", "body", "id"}))
    output.marks.push_back(extra_envelope_fields);
}

void Client::hear_message(Value envelope, std::string_view line) {
  const std::string_view to = text_in(envelope, "dest");
  Value* body = envelope.find("body");
  if (to.empty() || body == nullptr) refuse_line("writes a message without dest or body", line);
  check_envelope(envelope);
  const std::uint64_t peer = parse_digits(to.substr(1)).value_or(n_);
  if (peer < n_ && to == node_name(static_cast<ProcessId>(peer))) {
    output.outbox.push_back(
        {static_cast<ProcessId>(peer), std::make_shared<ValueBody>(std::move(*body))});
  } else if (is_a_client(to)) {
    hear_reply(to, *body, line);
  } else if (std::ranges::count(service_names, to) == 0) {
    output.marks.push_back(unknown_destinations);
  } else if (options_.has_services) {
    service_calls.emplace_back(to, std::move(*body));
  } else {
    refuse_service(to, *body);
  }
}

void Client::refuse_service(std::string_view service, const Value& body) {
  output.marks.push_back(service_requests);
  const Value* request = body.find("msg_id");
  if (request == nullptr) return;
  write(service, Value(Value::Object{{"type", "error"},
                                     {"code", not_supported},
                                     {"text", fmt::format("hearsay does not offer {}", service)},
                                     {"in_reply_to", *request}}));
}

void Client::hear_reply(std::string_view to, const Value& body, std::string_view line) {
  const std::string_view type = text_in(body, "type");
  const Value* answered = body.find("in_reply_to");
  const auto* request = answered != nullptr ? answered->get<std::int64_t>() : nullptr;
  const bool is_known = request != nullptr && *request >= 1 && *request <= requests_;
  if (!is_known && type.ends_with("_ok")) {
    refuse_line(request == nullptr ? "answers without an integer in_reply_to"
                                   : "answers a request that nobody made",
                line);
  }
  if (!is_known) return output.marks.push_back(unknown_destinations);
  const auto asker = std::ranges::find(open_requests_, *request);
  if (asker == open_requests_.end()) return;  // it repeats an answer
  if (to != client_name(asker - open_requests_.begin())) {
    output.marks.push_back(misdirected_replies);
  }
  *asker = 0;
  if (type == "read_ok") ++read_answers_;
  if (has_extra_fields(body, options_.requests)) output.marks.push_back(extra_reply_fields);
  const auto succeeded = [&](std::string_view wanted) {
    if (type != wanted && (type != "error" || !is_ready())) {
      refuse_line(fmt::format("answers with something other than {}", wanted), line);
    }
    return type == wanted;
  };
  if (!is_ready()) {
    succeeded(awaited());
    stage_ = is_initialised() || options_.requests != Requests::broadcast ? Stage::ready
                                                                          : Stage::topology;
    if (!options_.holds_topology) send_topology();
  } else if (const auto open = writes_.extract(*request)) {
    hear_write(open.mapped(), body,
               succeeded(options_.requests == Requests::broadcast ? "broadcast_ok" : "add_ok"));
  } else if (const auto read = reads_.find(*request); read != reads_.end()) {  // or it is overtaken
    if (succeeded("read_ok")) {
      hear_read(read->second, body, line);
    } else {
      output.observe.emplace_back(Value::Object{{"read_error", code_in(body)}});
    }
    reads_.erase(reads_.begin(), std::next(read));
  }
}

void Client::hear_write(Number name, const Value& body, bool succeeded) {
  if (!succeeded) refused_.insert(name);
  if (succeeded || std::ranges::count(definite_errors, code_in(body)) > 0) {
    output.observe.emplace_back(Value::Object{{succeeded ? "acknowledged" : "refused", name}});
  }
}

void Client::hear_read(Round asked, const Value& body, std::string_view line) {
  const Value* messages =
      body.find(options_.requests == Requests::broadcast ? "messages" : "value");
  read_answered_ = asked;
  if (options_.requests == Requests::counter) {
    if (messages == nullptr || messages->get<Number>() == nullptr) {
      refuse_line("answers a read without a whole number as its value", line);
    }
    output.observe.emplace_back(Value::Object{{"count", *messages}, {"asked", asked}});
    return;
  }
  const auto* listed = messages != nullptr ? messages->get<Value::Array>() : nullptr;
  // Go writes an empty list as null.
  if (messages == nullptr || (listed == nullptr && !messages->is_null())) {
    refuse_line(options_.requests == Requests::broadcast
                    ? "answers a read without a list of messages"
                    : "answers a read without a list as its value",
                line);
  }
  const Value::Array items = listed != nullptr ? *listed : Value::Array();
  last_read_.clear();
  for (const Value& item : items) {
    const auto* value = item.get<Number>();
    if (value == nullptr || *value < 0 || *value > std::numeric_limits<std::int32_t>::max())
      continue;
    last_read_.insert(*value);
    if (delivered_.insert(*value).second) {
      output.deliver.push_back(broadcast::data_of(static_cast<std::uint32_t>(*value)));
    }
  }
  output.observe.emplace_back(Value::Object{{"read", items}, {"asked", asked}});
}

}  // namespace hearsay::maelstrom
