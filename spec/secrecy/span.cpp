#include "spec/secrecy/span.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "spec/bytes.hpp"

namespace hearsay::secrecy {
namespace {

bool bit(WordView vector, std::size_t at) { return (vector[at / 64] >> at % 64 & 1) != 0; }

// Four words at a time, all read before any is written, so that -O2 uses vector instructions.
void xor_words(std::uint64_t* sum, const std::uint64_t* term, std::size_t count) {
  std::size_t w = 0;
  for (; w + 4 <= count; w += 4) {
    const std::array four{sum[w] ^ term[w], sum[w + 1] ^ term[w + 1], sum[w + 2] ^ term[w + 2],
                          sum[w + 3] ^ term[w + 3]};
    std::memcpy(sum + w, four.data(), sizeof four);
  }
  for (; w < count; ++w) sum[w] ^= term[w];
}

}  // namespace

Words sum_of(WordView a, WordView b) {
  Words sum(a.begin(), a.end());
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= b[i];
  return sum;
}

bool is_zero(WordView vector) {
  return std::ranges::all_of(vector, [](std::uint64_t word) { return word == 0; });
}

std::size_t hash_of(WordView vector) {
  return BytesHash{}({reinterpret_cast<const std::uint8_t*>(vector.data()), vector.size_bytes()});
}

Span::Span(std::size_t words, std::size_t most, Work& work)
    : words_(words),
      row_words_(words + std::min(words, most / 64 + 1)),
      work_(work),
      scratch_(row_words_) {}

WordView Span::residue(WordView vector) {
  work_.spend(row_words_ + rank() * (4 + row_words_ / 2));
  std::fill(std::ranges::copy(vector, scratch_.begin()).out, scratch_.end(), 0);
  std::uint64_t* sum = scratch_.data();
  for (std::size_t i = 0; i < rank(); ++i) {
    if (!bit(scratch_, pivots_[i])) continue;
    // A row is zero before its pivot, and made of no later member than its own.
    const std::uint64_t* row = &rows_[i * row_words_];
    const std::size_t first = pivots_[i] / 64;
    xor_words(sum + first, row + first, words_ + i / 64 + 1 - first);
  }
  return WordView(scratch_).first(words_);
}

bool Span::add(TermId term, WordView vector) {
  const WordView left = residue(vector);
  const auto word = std::ranges::find_if(left, [](std::uint64_t bits) { return bits != 0; });
  if (word == left.end()) return false;
  pivots_.push_back(64 * (word - left.begin()) + std::countr_zero(*word));
  scratch_[words_ + rank() / 64] |= std::uint64_t{1} << rank() % 64;
  rows_.insert(rows_.end(), scratch_.begin(), scratch_.end());
  basis_.push_back(term);
  return true;
}

std::optional<std::vector<TermId>> Span::express(WordView vector) {
  if (!is_zero(residue(vector))) return std::nullopt;
  return last_expression();
}

std::vector<TermId> Span::last_expression() const {
  std::vector<TermId> terms;
  for (std::size_t i = 0; i < rank(); ++i) {
    if (bit(scratch_, 64 * words_ + i)) terms.push_back(basis_[i]);
  }
  return terms;
}

}  // namespace hearsay::secrecy
