#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/secrecy/ledger.hpp"
#include "spec/secrecy/span.hpp"

namespace hearsay::secrecy {

// One value of the length being judged, and where it occurs.
struct Term {
  std::optional<RumorIndex> rumor;  // it is this rumor's data
  std::vector<RumorIndex> within;   // it is part of these longer rumors' data
  std::vector<PieceId> pieces;      // it can be read in these

  bool is_data() const { return rumor || !within.empty(); }
};

// The distinct values of one length in a run: the vectors of the linear algebra.
class Terms {
 public:
  // Starts with the data alone.
  Terms(const Ledger& ledger, std::size_t length, Work& work);
  // Each window of each piece.
  void add_pieces();
  // Only the first and the last window of the chosen pieces, wherever else those stand too.
  void add_ends_of_pieces(const std::function<bool(PieceId)>& is_chosen);

  std::size_t length() const { return length_; }
  std::size_t bits() const { return 8 * length_; }
  std::size_t words() const { return words_; }
  TermId size() const { return static_cast<TermId>(terms_.size()); }
  // The data comes first.
  TermId data_count() const { return data_count_; }

  const Term& operator[](TermId id) const { return terms_[id]; }
  WordView value(TermId id) const { return WordView(values_).subspan(id * words_, words_); }
  Bytes bytes(TermId id) const;

  std::optional<TermId> find(WordView vector) const;
  std::optional<TermId> find_window(const Piece& piece, std::size_t bit_offset);

  std::span<const TermId> of_rumor(RumorIndex rumor) const { return of_rumor_[rumor]; }
  std::span<const TermId> of_piece(PieceId piece) const {
    return std::span(of_piece_).subspan(piece_starts_[piece],
                                        piece_starts_[piece + 1] - piece_starts_[piece]);
  }

  // How the process first came by the term: in a message, or as a rumor's source.
  std::optional<Exhibit> first_exposure(TermId id, ProcessId process) const;

 private:
  TermId intern_window(const Piece& piece, std::size_t bit_offset);
  void link_pieces(bool adds_terms);

  const Ledger& ledger_;
  std::size_t length_;
  std::size_t words_;
  Work& work_;
  TermId data_count_ = 0;
  std::vector<Term> terms_;
  Words values_;
  Words window_;
  HashIndex by_hash_;
  std::vector<std::vector<TermId>> of_rumor_;
  std::vector<TermId> of_piece_;
  std::vector<std::size_t> piece_starts_{0};
};

}  // namespace hearsay::secrecy
