// Definitions 5 to 8 of "Gossip Latin Square and The Meet-All Gossipers Problem".
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spec/gls/schedule.hpp"

namespace hearsay::gls {

// Anyone's matrix, of which nothing is known but that it has a day and that its rows are of one
// length. An entry is a place in `labels`.
struct Matrix {
  std::vector<std::string> labels;
  std::vector<DayRow> days;
  std::vector<std::uint32_t> headline;
};

// Definition 5: the headline row has no repeats, and has every entry of the other rows.
std::optional<Breach> check_schedule_matrix(const Matrix& matrix);

// Definition 6, of a schedule matrix. Gossiper j is the one who heads column j.
Schedule schedule_of(const Matrix& matrix);

// n by n with one entry to a cell, and each row and column a permutation of the same n elements.
bool is_latin_square(const Matrix& matrix);

// Definition 8, word for word, and so for n = 2^k in pairs only.
bool is_gossip_latin_square(const Matrix& matrix);

struct Judgement {
  std::string_view requirement;
  bool judged = false;  // not if it has no meaning once an earlier requirement is broken
  std::optional<Breach> breach;
};

// Whether the matrix has a schedule, and that is perfectly fair and round-optimal: the judgements
// for schedule-matrix, pairwise, meet-all and connectivity. By Theorem 9 it is Definition 8 where
// that applies.
std::vector<Judgement> judge(const Matrix& matrix);
// The same in half the memory.
std::vector<Judgement> judge(Matrix&& matrix);

// Null if every requirement holds.
const Judgement* first_broken(const std::vector<Judgement>& judgements);

}  // namespace hearsay::gls
