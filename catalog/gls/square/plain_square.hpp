#pragma once

#include <optional>
#include <string>

#include "catalog/gls/square/reader.hpp"

namespace hearsay::gls {

// Reads a square as `gls build` writes it for pairs: n lines of n small numbers, between commas, or
// between blanks after a caption such as "3:". It goes line by line, where a SquareFile holds a
// string for every cell. Nothing for any other file, and for what cannot be read a second time.
std::optional<Matrix> read_plain_square(const std::string& path, Headline headline,
                                        Captions captions);

}  // namespace hearsay::gls
