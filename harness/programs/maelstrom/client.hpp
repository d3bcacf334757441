#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "harness/formats/json/parser.hpp"
#include "spec/broadcast/workload.hpp"
#include "spec/node.hpp"

namespace hearsay::maelstrom {

// What a node may do that is worth a warning. Each is counted in the stats under this name.
constexpr std::string_view service_requests = "service_requests";
constexpr std::string_view unknown_destinations = "unknown_destinations";
constexpr std::string_view missing_newlines = "missing_newlines";
constexpr std::string_view blank_lines = "blank_lines";
constexpr std::string_view wrong_sources = "wrong_sources";
constexpr std::string_view extra_envelope_fields = "extra_envelope_fields";
constexpr std::string_view extra_reply_fields = "extra_reply_fields";
constexpr std::string_view misdirected_replies = "misdirected_replies";

// The requests that a workload makes. Both counters make the same.
enum class Requests : std::uint8_t { broadcast, g_set, counter };

struct ClientOptions {
  Requests requests = Requests::broadcast;
  bool holds_topology = false;  // until send_topology()
  bool has_services = false;    // otherwise a request to one gets an error
};

// Maelstrom's end of the talk with one process, without the pipes: lines in, and lines out.
class Client {
 public:
  // It begins with `init`. For broadcast it sends `topology` once that is answered. `name` is that
  // of the first client, such as "c3". A client has one request open, so more join as needed.
  Client(ProcessId id, ProcessId n, Value topology, std::string name, ClientOptions options = {});

  void send_topology();
  void pass_on(const Received& message);
  void pass_on(std::string_view service, const Value& body);
  // Or adds it to the set.
  void broadcast(broadcast::Number value);
  // The round names the request in what is observed.
  void add(std::int64_t delta, Round round);
  void read(Round round);

  // Throws Malformed, with a text that goes on from the node's name.
  void hear(std::string_view line);
  // Hears it if it is a whole message, and says whether it was.
  bool hear_unended(std::string_view text);

  bool is_initialised() const { return stage_ != Stage::init; }
  bool is_ready() const { return stage_ == Stage::ready; }
  std::string_view awaited() const;
  bool has_pending_broadcast() const { return !writes_.empty(); }
  // Whether its broadcast was answered with an error.
  bool was_refused(broadcast::Number value) const { return refused_.contains(value); }
  bool has_read(broadcast::Number value) const { return last_read_.contains(value); }
  std::size_t values_read() const { return last_read_.size(); }
  // The rounds in which the last read was asked, and the last that was answered; or -1.
  Round read_asked() const { return read_asked_; }
  Round read_answered() const { return read_answered_; }
  // That in which the oldest read since then was asked.
  std::optional<Round> read_awaited() const;
  std::int64_t read_answers() const { return read_answers_; }
  std::size_t longest_line() const { return longest_line_; }

  // For the caller to take.
  std::string lines;
  Output output;
  std::vector<std::pair<std::string, Value>> service_calls;

 private:
  enum class Stage : std::uint8_t { init, topology, ready };

  template <class Describable>
  void write(std::string_view from, const Describable& body);
  std::int64_t request(Value body);
  void hear_message(Value envelope, std::string_view line);
  void hear_reply(std::string_view to, const Value& body, std::string_view line);
  void hear_write(broadcast::Number name, const Value& body, bool succeeded);
  void check_envelope(const Value& envelope);
  std::string client_name(std::size_t place) const;
  bool is_a_client(std::string_view name) const;
  void hear_read(Round asked, const Value& body, std::string_view line);
  void refuse_service(std::string_view service, const Value& body);

  std::string node_;
  ProcessId n_;
  Value topology_;
  std::string name_;
  ClientOptions options_;
  std::vector<std::int64_t> open_requests_;  // of each client, or 0
  JsonParser json_;
  Stage stage_ = Stage::init;
  std::int64_t requests_ = 0;
  std::int64_t read_answers_ = 0;
  std::int64_t lines_written_ = 0;
  std::size_t longest_line_ = 0;
  // Both by msg_id.
  std::map<std::int64_t, broadcast::Number> writes_;
  std::map<std::int64_t, Round> reads_;
  std::set<broadcast::Number> refused_;
  std::set<broadcast::Number> last_read_;
  std::set<broadcast::Number> delivered_;
  Round read_asked_ = -1;
  Round read_answered_ = -1;
};

}  // namespace hearsay::maelstrom
