#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/engine/scenario.hpp"
#include "harness/formats/io/line_reader.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/trace/fields.hpp"
#include "harness/formats/trace/round_validator.hpp"

namespace hearsay {

// Streams a scenario or a trace, a round at a time. Bad input is an InputError with its line.
class TraceReader {
 public:
  enum class Purpose : std::uint8_t {
    check,   // all events; unknown fields are a log's extras
    replay,  // the adversary's events; unknown fields there are likely typing errors
  };

  TraceReader(const std::string& path, Purpose purpose);

  const Header& header() const { return header_; }
  // For an error about the header that only the caller can see.
  [[noreturn]] void refuse_header(std::string_view cause) const;

  // An event that the protocol's model lacks is bad input.
  void allow(const Powers& powers) { powers_ = powers; }

  // Of the fields read so far that are ignored, but look as if they were meant for hearsay. Each
  // has its file and line. `parameters` are the names of the protocol's.
  std::vector<std::string> warnings(const std::vector<std::string>& parameters) const;

  // The next round with an event. Of a file that was cut short, the last round is held back, since
  // it may not be whole.
  std::optional<RoundEvents> next();

  // These are known once next() has given all.
  std::optional<Round> end() const { return end_; }
  // Why the file is incomplete, if it is. A scenario may simply leave out its `end`.
  const std::optional<std::string>& cut_short() const { return cut_short_; }
  Round last_whole_round() const { return end_.value_or(lines_.round - 1); }

 private:
  std::optional<Fields> next_line();
  bool add_usual(std::string_view line);
  Round round_of(const Fields& fields) const;
  void add_event(Fields& fields);
  bool add_move(const std::string& event, const Fields& fields);
  void add_act(const std::string& event, Fields& fields);
  std::optional<RoundEvents> last_round();

  LineReader file_;
  Purpose purpose_;
  JsonParser json_;
  BodyPtr body_;  // of the last line
  // How the last message in the usual spelling ended, and on which line.
  std::string usual_rest_;
  std::size_t usual_line_ = 0;
  Header header_;
  Value header_fields_;
  std::map<std::string, std::size_t> first_line_of_warning_;
  Powers powers_;
  std::size_t header_line_ = 0;
  std::optional<RoundValidator> validator_;
  RoundLines lines_;
  bool is_a_trace_ = false;
  bool finished_ = false;
  std::optional<Round> end_;
  std::optional<std::string> cut_short_;
};

}  // namespace hearsay
