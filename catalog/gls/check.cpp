#include "catalog/gls/check.hpp"

#include <utility>

#include <fmt/core.h>

#include "catalog/gls/square/plain_square.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"

namespace hearsay::gls {
namespace {

constexpr std::string_view headline_hint =
    "The square holds if its first row is the headline: pass --headline first.";

std::string_view verdict_of(const Judgement& judgement) {
  if (!judgement.judged) return "inconclusive";
  return judgement.breach ? "violated" : "holds";
}

// A gossiper that goes by a number is one in JSON.
Value label_value(const std::string& label) {
  const std::optional<std::uint64_t> number = parse_digits(label);
  return number && std::to_string(*number) == label ? Value(*number) : Value(label);
}

Value violation_json(const Judgement& judgement) {
  const Breach& breach = *judgement.breach;
  Value::Array gossipers;
  for (const std::string& label : breach.gossipers) gossipers.push_back(label_value(label));
  return Value::Object{{"property", judgement.requirement},
                       {"day", breach.day ? Value(*breach.day) : Value()},
                       {"gossipers", gossipers},
                       {"text", breach.text}};
}

bool holds_with_headline_first(const SquareFile& file) {
  try {
    return first_broken(judge(file.matrix(Headline::first))) == nullptr;
  } catch (const InputError&) {
    return false;  // read that way it is no matrix
  }
}

Checked check_matrix(Matrix matrix) {
  return {.n = matrix.headline.size(),
          .days = matrix.days.size(),
          .judgements = judge(std::move(matrix))};
}

}  // namespace

std::string Checked::text() const {
  std::string report =
      fmt::format("{}, in a cycle of {}\n", counted(n, "gossiper"), counted(days, "day"));
  for (const Judgement& judgement : judgements) {
    report += fmt::format("  {:<16} {}{}\n", judgement.requirement,
                          judgement.judged ? verdict_of(judgement) : "not judged",
                          judgement.breach ? ": " + printable(judgement.breach->text) : "");
  }
  if (holds_with_headline_first) report += fmt::format("{}\n", headline_hint);
  return report;
}

Value Checked::json() const {
  Value properties;
  for (const Judgement& judgement : judgements) {
    properties.set(judgement.requirement, Value::Object{{"verdict", verdict_of(judgement)}});
  }
  Value report = Value::Object{{"verdict", holds() ? "holds" : "violated"},
                               {"n", n},
                               {"days", days},
                               {"properties", properties}};
  if (const Judgement* broken = first_broken(judgements))
    report.set("violation", violation_json(*broken));
  if (holds_with_headline_first) report.set("hint", headline_hint);
  return report;
}

Checked check_file(const std::string& path, Headline headline, SquareOptions options) {
  // One that fails is read again, since a row or a column of it may be captions.
  if (std::optional<Matrix> plain = read_plain_square(path, headline, options.captions)) {
    if (Checked checked = check_matrix(std::move(*plain)); checked.holds()) return checked;
  }
  const SquareFile file(path, options);
  auto [matrix, warnings, doubt] = file.read(headline);
  Checked checked = check_matrix(std::move(matrix));
  checked.warnings = std::move(warnings);
  checked.holds_with_headline_first =
      !checked.holds() && headline == Headline::last && holds_with_headline_first(file);
  if (doubt && !checked.holds() && !checked.holds_with_headline_first) throw InputError(*doubt);
  return checked;
}

}  // namespace hearsay::gls
