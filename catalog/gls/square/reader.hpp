#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/table.hpp"
#include "spec/gls/matrix.hpp"
#include "spec/value.hpp"

namespace hearsay::gls {

// Of a square that is read. The checker's work grows with the cube of this.
constexpr std::size_t max_square_side = 4096;
constexpr std::uintmax_t max_square_bytes = std::uintmax_t{256} << 20;

enum class Headline : std::uint8_t { last, first };

// --captions yes|no: whether a square may have titles, captions and column numbers around it.
enum class Captions : std::uint8_t { unsettled, yes, no };

struct SquareOptions {
  Captions captions = Captions::unsettled;
  bool has_comments = false;  // --comments
};

struct SquareReading {
  Matrix matrix;
  std::vector<std::string> warnings;  // of what was passed over
  // Why some of that may be a part of the square. A matrix that fails is then not to be blamed.
  std::optional<InputError> doubt;
};

// A square in JSON, or in a text table with any titles, captions and column numbers around it.
// What is not even a matrix is an InputError. Whether it is a good one is for the checker to say.
class SquareFile {
 public:
  SquareFile(const std::string& path, SquareOptions options);
  explicit SquareFile(const std::string& path) : SquareFile(path, {}) {}

  SquareReading read(Headline headline) const;
  Matrix matrix(Headline headline) const { return read(headline).matrix; }

 private:
  std::string name_;
  Captions captions_;
  std::vector<std::size_t> passed_over_;
  std::variant<Value, Table> content_;
};

}  // namespace hearsay::gls
