#include "harness/report/page/markup.hpp"

#include <cctype>

#include <fmt/core.h>

#include "harness/formats/io/text.hpp"
#include "harness/formats/json/writer.hpp"
#include "harness/report/result.hpp"

namespace hearsay::page {

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char c : printable(text)) {
    const bool is_markup = c == '<' || c == '>' || c == '&' || c == '"' || c == '\'';
    markup += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return markup;
}

std::string script_json(const Value& value) {
  std::string json;
  for (const char c : to_json(value)) {
    if (c == '<') {
      json += "\\u003c";
    } else {
      json += c;
    }
  }
  return json;
}

std::string shortened(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return std::string(text);
  while (bytes > 0 && (text[bytes] & 0xc0) == 0x80) --bytes;
  return std::string(text.substr(0, bytes)) + "…";
}

std::string as_sentence(std::string_view text) {
  std::string sentence = with_full_stop(printable(shortened(text, 2000)));
  sentence[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(sentence[0])));
  return sentence;
}

std::string filled(std::string_view name, const std::map<std::string_view, std::string>& slots) {
  std::string page;
  std::string_view rest = asset(name);
  for (std::size_t open = 0; (open = rest.find("{{")) != std::string_view::npos;) {
    const std::size_t close = rest.find("}}", open);
    const std::string_view slot = rest.substr(open + 2, close - open - 2);
    page += rest.substr(0, open);
    page += slots.contains(slot) ? slots.at(slot) : asset(slot);
    rest.remove_prefix(close + 2);
  }
  return page += rest;
}

}  // namespace hearsay::page
