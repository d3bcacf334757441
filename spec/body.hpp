#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <typeinfo>
#include <utility>

#include "spec/bytes.hpp"
#include "spec/process_set.hpp"
#include "spec/value.hpp"

namespace hearsay {

class BodyVisitor;

// What a message carries: immutable, and shared between its recipients.
class Body {
 public:
  virtual ~Body() = default;

  // What sort of message this is, for adversaries to aim at. In JSON it is the field "type".
  virtual std::string_view kind() const { return {}; }

  // Tells all of the content, as one JSON value. What a body leaves out, no monitor can judge.
  virtual void describe(BodyVisitor& visitor) const = 0;
};

using BodyPtr = std::shared_ptr<const Body>;

// Takes a JSON value apart by calls, so that a run which writes no trace builds no JSON.
class BodyVisitor {
 public:
  virtual ~BodyVisitor() = default;

  virtual void begin_object() {}
  virtual void end_object() {}
  virtual void begin_array() {}
  virtual void end_array() {}
  // Returns this visitor, for the field's value: visitor.key("round").integer(7).
  virtual BodyVisitor& key(std::string_view name) = 0;

  virtual void null() = 0;
  virtual void boolean(bool truth) = 0;
  virtual void integer(std::int64_t value) = 0;
  virtual void number(std::string_view text) = 0;
  virtual void string(std::string_view text) = 0;

  // Shorthands. A visitor may override them for speed, never for another meaning.
  virtual void bytes(ByteView data) { string(to_hex(data)); }
  virtual void processes(const ProcessSet& set);
  // A part that other bodies of this round may contain too, at the same address.
  virtual void shared(const Body& part) { part.describe(*this); }
  // Whether a list of objects or of lists may come as several such lists, in any order. A body can
  // then tell the parts that it shares, and need not merge them.
  virtual bool takes_lists_in_parts() const { return false; }

  template <class Part>
  void nested(const std::shared_ptr<Part>& part) {
    if (part.use_count() > 1) {
      shared(*part);
    } else {
      part->describe(*this);
    }
  }
};

// A body that no C++ type stands behind: from a foreign program, for one.
class ValueBody final : public Body {
 public:
  explicit ValueBody(Value value) : value_(std::move(value)) {}

  const Value& value() const { return value_; }
  std::string_view kind() const override;
  void describe(BodyVisitor& visitor) const override { value_.describe(visitor); }

 private:
  Value value_;
};

// The body itself if it is a ValueBody, or else one with what it describes.
std::shared_ptr<const ValueBody> as_value_body(const BodyPtr& body);

template <class Typed>
const Typed& body_as(const Body& body) {
  if (typeid(body) != typeid(Typed)) throw std::invalid_argument("a body of an unexpected type");
  return static_cast<const Typed&>(body);
}

}  // namespace hearsay
