#include "harness/formats/json/parser.hpp"

#include <algorithm>
#include <charconv>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <simdjson.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/packed_body.hpp"

namespace hearsay {
namespace {

namespace dom = simdjson::dom;
namespace ondemand = simdjson::ondemand;

using Entry = Value::Object::value_type;

bool is_json_number(std::string_view text) {
  const auto skip_one_of = [&](std::string_view characters) {
    const bool found = !text.empty() && characters.find(text[0]) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto skip_digits = [&] {
    const std::size_t count = std::min(text.find_first_not_of("0123456789"), text.size());
    text.remove_prefix(count);
    return count > 0;
  };
  skip_one_of("-");
  if (!skip_one_of("0") && !skip_digits()) return false;
  if (skip_one_of(".") && !skip_digits()) return false;
  if (skip_one_of("eE")) {
    skip_one_of("+-");
    if (!skip_digits()) return false;
  }
  return text.empty();
}

// An item with the key of another, or null.
template <class Item, class KeyOf>
const Item* repeated_key(std::span<Item> items, const KeyOf& key_of) {
  const auto key = [&](const Item* item) -> std::string_view { return std::invoke(key_of, *item); };
  constexpr std::size_t few = 12;
  if (items.size() <= few) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (key(&items[i]) == key(&items[j])) return &items[i];
      }
    }
    return nullptr;
  }
  std::vector<const Item*> sorted;
  sorted.reserve(items.size());
  for (const Item& item : items) sorted.push_back(&item);
  std::ranges::sort(sorted, {}, key);
  const auto repeat = std::ranges::adjacent_find(sorted, {}, key);
  return repeat == sorted.end() ? nullptr : *repeat;
}

std::string cause_of(simdjson::error_code error) {
  switch (error) {
    case simdjson::UTF8_ERROR:
      return "invalid UTF-8";
    case simdjson::UNCLOSED_STRING:
      return "not JSON: a string is never closed";
    case simdjson::UNESCAPED_CHARS:
      return "not JSON: a string has a raw control character";
    case simdjson::STRING_ERROR:
      return "not JSON: a string has a bad escape";
    default:
      return "not JSON: a quote, comma, colon or bracket is missing or out of place";
  }
}

}  // namespace

// On simdjson's on-demand parser, because its DOM refuses integers past 64 bits.
class JsonParser::Reader {
 public:
  Value parse(std::string_view text) {
    // Inside brackets, a bare scalar and trailing text need no cases of their own.
    wrapped_.assign("[").append(text).append("]");
    const std::size_t length = wrapped_.size();
    wrapped_.append(simdjson::SIMDJSON_PADDING, ' ');
    offset_ = 0;
    ondemand::document document = take(parser_.iterate(wrapped_.data(), length, wrapped_.size()));
    Value::Array values = read_array(take(document.get_array()), 0);
    if (values.empty()) fail("not JSON: there is no value");
    if (values.size() > 1 || document.current_location().error() == simdjson::SUCCESS) {
      fail("not JSON: more follows the value");
    }
    return std::move(values[0]);
  }

  bool keeps_last_duplicate = false;

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw JsonError(cause, offset_); }

  template <class T>
  T take(simdjson::simdjson_result<T> result) const {
    if (result.error() != simdjson::SUCCESS) fail(cause_of(result.error()));
    return std::move(result).value_unsafe();
  }

  Value read(ondemand::value value, std::size_t depth) {
    const std::string_view token = value.raw_json_token();
    offset_ = token.data() - wrapped_.data() - 1;
    if (token[0] == '"') return take(value.get_string());
    if (token[0] != '[' && token[0] != '{') return read_scalar(token);
    if (depth == max_json_depth) fail("JSON nests deeper than the limit of 128");
    if (token[0] == '[') return read_array(take(value.get_array()), depth + 1);
    return read_object(take(value.get_object()), depth + 1);
  }

  Value read_scalar(std::string_view token) const {
    token = token.substr(0, token.find_last_not_of(" \t\r\n") + 1);
    std::int64_t integer = 0;
    if (is_json_number(token)) {
      const auto [stop, error] =
          std::from_chars(token.data(), token.data() + token.size(), integer);
      const bool is_whole = error == std::errc{} && stop == token.data() + token.size();
      if (is_whole && token != "-0") return integer;
      return Value::Number{std::string(token)};
    }
    if (token == "true" || token == "false") return token == "true";
    if (token != "null") fail(fmt::format("not JSON: {} is no value", in_quotes(token)));
    return {};
  }

  Value::Array read_array(ondemand::array array, std::size_t depth) {
    Value::Array items;
    for (auto item : array) items.push_back(read(take(item), depth));
    return items;
  }

  Value::Object read_object(ondemand::object object, std::size_t depth) {
    Value::Object fields;
    fields.reserve(6);
    for (auto entry : object) {
      ondemand::field field = take(std::move(entry));
      const std::string_view key = take(field.unescaped_key());
      fields.emplace_back(key, read(field.value(), depth));
    }
    const Entry* repeat = repeated_key(std::span(fields), &Entry::first);
    if (repeat == nullptr) return fields;
    if (!keeps_last_duplicate) fail(fmt::format("duplicate key {}", in_quotes(repeat->first)));
    Value merged;
    for (auto& [key, value] : fields) merged.set(key, std::move(value));
    return *merged.get<Value::Object>();
  }

  ondemand::parser parser_;
  std::string wrapped_;
  std::size_t offset_ = 0;
};

// On simdjson's DOM, for the usual line. It gives up on anything that is wrong, and on any number
// that must be kept as it was written, and leaves those lines to the Reader.
class JsonParser::Shortcut {
 public:
  std::optional<WithBody> parse(std::string_view text) {
    dom::object object;
    if (has_minus_zero(text) || parser_.parse(text.data(), text.size()).get(object) != 0) {
      return std::nullopt;
    }
    is_usual_ = true;
    Value::Object fields;
    fields.reserve(object.size());
    BodyPtr body;
    for (const auto [key, value] : object) {
      if (key == "body") {
        body = body_of(value, text.size());
        fields.emplace_back(key, Value());
      } else {
        fields.emplace_back(key, plain_value_of(value));
      }
    }
    if (!is_usual_ || repeated_key(std::span(fields), &Entry::first) != nullptr)
      return std::nullopt;
    return WithBody{std::move(fields), std::move(body)};
  }

 private:
  using Type = dom::element_type;

  // The DOM reads it as 0.
  static bool has_minus_zero(std::string_view text) {
    for (std::size_t at = text.find("-0"); at < text.size(); at = text.find("-0", at + 2)) {
      if (text.substr(at + 2, 1).find_first_of(",]} \t\r\n") == 0) return true;
    }
    return false;
  }

  Value plain_value_of(dom::element element) {
    if (element.type() == Type::INT64) return element.get_int64().value_unsafe();
    if (element.type() == Type::STRING) return element.get_string().value_unsafe();
    if (element.type() == Type::BOOL) return element.get_bool().value_unsafe();
    is_usual_ = false;
    return {};
  }

  BodyPtr body_of(dom::element element, std::size_t json_bytes) {
    packer_.start(json_bytes);
    pack(element, 1);
    std::string_view kind;
    return packer_.finish(element["type"].get(kind) == simdjson::SUCCESS ? kind : "");
  }

  void pack(dom::element element, std::size_t depth) {
    switch (element.type()) {
      case Type::INT64:
        packer_.add_integer(element.get_int64().value_unsafe());
        break;
      case Type::STRING:
        packer_.add_text(PackedBody::string, element.get_string().value_unsafe());
        break;
      case Type::BOOL:
        packer_.add(element.get_bool().value_unsafe() ? PackedBody::yes : PackedBody::no);
        break;
      case Type::NULL_VALUE:
        packer_.add(PackedBody::null);
        break;
      case Type::ARRAY:
        pack_array(element.get_array().value_unsafe(), depth + 1);
        break;
      case Type::OBJECT:
        pack_object(element.get_object().value_unsafe(), depth + 1);
        break;
      default:
        is_usual_ = false;
    }
  }

  void pack_array(dom::array array, std::size_t depth) {
    is_usual_ &= depth <= max_json_depth;
    packer_.add(PackedBody::begin_array);
    for (const dom::element item : array) {
      if (item.is_int64()) {
        packer_.add_integer(item.get_int64().value_unsafe());
      } else {
        pack(item, depth);
      }
    }
    packer_.add(PackedBody::end_array);
  }

  void pack_object(dom::object object, std::size_t depth) {
    is_usual_ &= depth <= max_json_depth;
    packer_.add(PackedBody::begin_object);
    const std::size_t outer_keys = keys_.size();
    for (const auto [key, value] : object) {
      keys_.push_back(key);
      packer_.add_text(PackedBody::key, key);
      pack(value, depth);
    }
    is_usual_ &= repeated_key(std::span(keys_).subspan(outer_keys), std::identity()) == nullptr;
    keys_.resize(outer_keys);
    packer_.add(PackedBody::end_object);
  }

  dom::parser parser_;
  PackedBody::Packer packer_;
  std::vector<std::string_view> keys_;  // of the objects that are open
  bool is_usual_ = true;
};

bool is_json_cut_short(std::string_view text) {
  std::size_t open = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (in_string) {
      i += c == '\\' ? 1 : 0;
      in_string = c != '"';
    } else if (c == '{' || c == '[') {
      ++open;
    } else if (c == '}' || c == ']') {
      if (open <= 1) return false;
      --open;
    } else if (open == 0 && c != ' ' && c != '\t') {
      return false;
    } else {
      in_string = c == '"';
    }
  }
  return open > 0;
}

JsonParser::JsonParser()
    : reader_(std::make_unique<Reader>()), shortcut_(std::make_unique<Shortcut>()) {}
JsonParser::~JsonParser() = default;

void JsonParser::keep_last_duplicate() { reader_->keeps_last_duplicate = true; }

Value JsonParser::parse(std::string_view text) { return reader_->parse(text); }

JsonParser::WithBody JsonParser::parse_with_body(std::string_view text) {
  if (std::optional<WithBody> usual = shortcut_->parse(text)) return std::move(*usual);
  WithBody parsed{parse(text)};
  if (Value* body = parsed.rest.find("body")) {
    parsed.body = std::make_shared<ValueBody>(std::exchange(*body, {}));
  }
  return parsed;
}

}  // namespace hearsay
