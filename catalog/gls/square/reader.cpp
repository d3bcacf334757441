#include "catalog/gls/square/reader.hpp"

#include <algorithm>
#include <filesystem>
#include <span>

#include <fmt/core.h>

#include "catalog/gls/square/matrix_builder.hpp"
#include "catalog/gls/square/table_layout.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/text.hpp"
#include "harness/formats/json/parser.hpp"
#include "harness/formats/json/writer.hpp"

namespace hearsay::gls {
namespace {

// A table may start with a list, [1, 2] or {1, 2}, but not with [[ or {".
bool is_json(std::string_view text) {
  std::string start;
  for (const char c : text) {
    if (c != ' ' && c != '\t' && c != '\n') start += c;
    if (start.size() == 2) break;
  }
  return start == "[[" || start == "[]" || start == "{\"" || start == "{}";
}

Value parse(const TextFile& file) {
  try {
    return parse_json(file.text);
  } catch (const JsonError& error) {
    const std::string_view before = std::string_view(file.text).substr(0, error.offset());
    throw InputError(file.name, 1 + std::ranges::count(before, '\n'), error.what());
  }
}

void check_size(const std::string& file, std::size_t days, std::size_t columns) {
  if (days + 1 > max_square_side || columns > max_square_side) {
    throw InputError(fmt::format("{}: {} by {} is past the limit of {} rows and columns", file,
                                 days + 1, columns, with_commas(max_square_side)));
  }
}

SquareReading from_table(const Table& table, Headline headline, Captions captions) {
  const TableLayout layout = find_square(table, headline, captions);
  check_size(table.file, layout.days.size(), layout.headline.size());
  MatrixBuilder builder;
  for (const std::string& label : layout.headline) builder.add_to_headline(label);
  for (const std::span<const std::string> day : layout.days) {
    builder.start_day();
    for (const std::string& cell : day) builder.add_cell(cell);
  }
  return {std::move(builder).finish(), layout.warnings, layout.doubt};
}

class JsonSquare {
 public:
  JsonSquare(const std::string& file, const Value& document) : file_(file) {
    const Value* field = document.find("rows");
    rows_ = (field != nullptr ? *field : document).get<Value::Array>();
    if (rows_ == nullptr || rows_->size() < 2) {
      throw InputError(file +
                       R"(: no square here: it needs {"rows":[...]}, with two rows or more)");
    }
  }

  Matrix matrix(Headline headline) const {
    const std::size_t head = headline == Headline::last ? rows_->size() - 1 : 0;
    const std::size_t n = row(head).size();
    if (n < 2) fail(head, "the headline row needs two gossipers or more");
    check_size(file_, rows_->size() - 1, n);
    MatrixBuilder builder;
    for (const Value& cell : row(head)) {
      const std::vector<std::string> names = labels(head, cell);
      if (names.size() != 1) fail(head, "a cell of the headline row must name one gossiper");
      builder.add_to_headline(names[0]);
    }
    for (std::size_t i = 0; i < rows_->size(); ++i) {
      if (i == head) continue;
      if (row(i).size() != n) {
        fail(i,
             fmt::format("it has {}, and the headline row {}", counted(row(i).size(), "cell"), n));
      }
      builder.start_day();
      for (const Value& cell : row(i)) {
        const std::vector<std::string> met = labels(i, cell);
        builder.add_cell(std::vector<std::string_view>(met.begin(), met.end()));
      }
    }
    return std::move(builder).finish();
  }

 private:
  [[noreturn]] void fail(std::size_t i, std::string_view cause) const {
    throw InputError(fmt::format("{}: rows[{}]: {}", file_, i, cause));
  }

  const Value::Array& row(std::size_t i) const {
    const auto* cells = (*rows_)[i].get<Value::Array>();
    if (cells == nullptr) fail(i, "a row must be a list");
    return *cells;
  }

  std::vector<std::string> labels(std::size_t i, const Value& cell) const {
    const auto* list = cell.get<Value::Array>();
    std::vector<std::string> found;
    for (const Value& item : list != nullptr ? std::span(*list) : std::span(&cell, 1)) {
      if (const auto* name = item.get<std::string>()) {
        found.push_back(normalized(*name));
      } else if (item.get<std::int64_t>() != nullptr || item.get<Value::Number>() != nullptr) {
        found.push_back(to_json(item));
      } else {
        fail(i, fmt::format("{} is neither a number nor a name", in_quotes(to_json(item))));
      }
    }
    return found;
  }

  const std::string& file_;
  const Value::Array* rows_;
};

}  // namespace

SquareFile::SquareFile(const std::string& path, SquareOptions options)
    : captions_(options.captions) {
  std::error_code unsized;
  if (std::filesystem::file_size(path, unsized) > max_square_bytes && !unsized) {
    throw InputError(path + ": the file is larger than the limit of 256 MiB");
  }
  TextFile file = read_text(path);
  file.has_comments = options.has_comments;
  passed_over_ = file.passed_over;
  name_ = file.name;
  if (is_json(file.text)) {
    content_ = parse(file);
  } else {
    content_ = split_table(file);
  }
}

SquareReading SquareFile::read(Headline headline) const {
  if (const auto* table = std::get_if<Table>(&content_))
    return from_table(*table, headline, captions_);
  return {JsonSquare(name_, std::get<Value>(content_)).matrix(headline),
          passed_over_warning(name_, passed_over_)};
}

}  // namespace hearsay::gls
