#include "spec/secrecy/terms.hpp"

#include <algorithm>

namespace hearsay::secrecy {

Terms::Terms(const Ledger& ledger, std::size_t length, Work& work)
    : ledger_(ledger),
      length_(length),
      words_((length + 7) / 8),
      work_(work),
      window_(words_),
      of_rumor_(ledger.secrets.size()) {
  Piece data;
  for (RumorIndex rumor = 0; rumor < ledger.secrets.size(); ++rumor) {
    data.assign(ledger.secrets[rumor].rumor.data);
    data.for_each_window(length, [&](std::size_t at) {
      const TermId id = intern_window(data, at);
      Term& term = terms_[id];
      if (data.bytes() == length) {
        term.rumor = rumor;
      } else if (term.within.empty() || term.within.back() != rumor) {
        term.within.push_back(rumor);
      } else {
        return;
      }
      of_rumor_[rumor].push_back(id);
    });
  }
  data_count_ = size();
}

void Terms::add_pieces() { link_pieces(/*adds_terms=*/true); }

void Terms::add_ends_of_pieces(const std::function<bool(PieceId)>& is_chosen) {
  for (PieceId id = 0; id < ledger_.pieces.size(); ++id) {
    const Piece& piece = ledger_.pieces[id].piece;
    if (ledger_.pieces[id].is_no_share || piece.bytes() < length_ || !is_chosen(id)) continue;
    intern_window(piece, 0);
    const std::size_t end = piece.encoding == Encoding::hex ? piece.bit_count : 8 * piece.bytes();
    intern_window(piece, end - bits());
  }
  link_pieces(/*adds_terms=*/false);
}

void Terms::link_pieces(bool adds_terms) {
  for (PieceId piece = 0; piece < ledger_.pieces.size(); ++piece) {
    const PieceRecord& record = ledger_.pieces[piece];
    record.piece.for_each_window(length_, [&](std::size_t at) {
      const std::optional<TermId> known = adds_terms && !record.is_no_share
                                              ? intern_window(record.piece, at)
                                              : find_window(record.piece, at);
      if (!known) return;
      const TermId id = *known;
      std::vector<PieceId>& pieces = terms_[id].pieces;
      const bool adds_nothing = !terms_[id].is_data() && is_zero(value(id));
      if (adds_nothing || (!pieces.empty() && pieces.back() == piece)) return;
      pieces.push_back(piece);
      of_piece_.push_back(id);
    });
    piece_starts_.push_back(of_piece_.size());
  }
}

Bytes Terms::bytes(TermId id) const {
  const auto* first = reinterpret_cast<const std::uint8_t*>(value(id).data());
  return {first, first + length_};
}

std::optional<TermId> Terms::find(WordView vector) const {
  work_.spend(64 + 4 * words_);
  return by_hash_.find(hash_of(vector),
                       [&](TermId id) { return std::ranges::equal(value(id), vector); });
}

std::optional<TermId> Terms::find_window(const Piece& piece, std::size_t bit_offset) {
  piece.read_window(bit_offset, {reinterpret_cast<std::uint8_t*>(window_.data()), length_});
  return find(window_);
}

TermId Terms::intern_window(const Piece& piece, std::size_t bit_offset) {
  if (const std::optional<TermId> known = find_window(piece, bit_offset)) return *known;
  work_.spend(4096 + 256 * words_);  // far above its time, so that the budget bounds memory too
  by_hash_.add(hash_of(window_), size());
  values_.insert(values_.end(), window_.begin(), window_.end());
  terms_.emplace_back();
  return size() - 1;
}

std::optional<Exhibit> Terms::first_exposure(TermId id, ProcessId process) const {
  std::optional<Exhibit> first;
  const auto consider = [&](const std::optional<Exhibit>& exhibit) {
    if (exhibit && (!first || exhibit->round < first->round)) first = exhibit;
  };
  const auto consider_source = [&](RumorIndex rumor) {
    const Secret& secret = ledger_.secrets[rumor];
    if (secret.source == process) consider(Exhibit{secret.injected, std::nullopt, process});
  };
  const Term& term = terms_[id];
  work_.spend(32 * (1 + term.within.size() + term.pieces.size()));
  if (term.rumor) consider_source(*term.rumor);
  for (const RumorIndex rumor : term.within) consider_source(rumor);
  for (const PieceId piece : term.pieces) consider(ledger_.first_exposure(piece, process));
  return first;
}

}  // namespace hearsay::secrecy
