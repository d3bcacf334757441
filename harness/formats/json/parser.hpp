#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

#include "spec/body.hpp"

namespace hearsay {

constexpr std::size_t max_json_depth = 128;

class JsonError : public std::runtime_error {
 public:
  JsonError(const std::string& cause, std::size_t offset)
      : std::runtime_error(cause), offset_(offset) {}

  // The byte of the text at or near which it went wrong.
  std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

// Strict JSON: no duplicate key, no invalid UTF-8, nothing after the value. Keep one parser for
// many texts, since it reuses its buffers.
class JsonParser {
 public:
  JsonParser();
  ~JsonParser();

  Value parse(std::string_view text);
  // From now on, of two fields with one key the last counts.
  void keep_last_duplicate();

  // An object's field "body" comes apart from the rest, in which it is null.
  struct WithBody {
    Value rest;
    BodyPtr body;  // null if there is no such field
  };
  // It accepts and refuses just what parse() does, and is several times as fast on large bodies.
  WithBody parse_with_body(std::string_view text);

 private:
  class Reader;
  class Shortcut;
  std::unique_ptr<Reader> reader_;
  std::unique_ptr<Shortcut> shortcut_;
};

// Whether the text opens an object or an array and stops before closing it.
bool is_json_cut_short(std::string_view text);

inline Value parse_json(std::string_view text) { return JsonParser().parse(text); }

}  // namespace hearsay
