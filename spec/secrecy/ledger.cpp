#include "spec/secrecy/ledger.hpp"

#include <algorithm>

namespace hearsay::secrecy {
namespace {

// A member of a list takes as much room as 32 processes do in a bit set.
bool suits_a_bit_set(std::size_t members, ProcessId n) { return 32 * members + 512 >= n; }

}  // namespace

void Audience::become_many() {
  many_ = ProcessSet(few_);
  few_ = std::vector<ProcessId>();
  is_many_ = true;
}

bool Audience::insert_many(const ProcessSet& processes) {
  if (!is_many_) become_many();
  if (many_.includes(processes)) return false;
  many_ |= processes;
  return true;
}

void Audience::add(ProcessId process, ProcessId n) {
  if (!is_many_ && suits_a_bit_set(few_.size(), n)) become_many();
  if (is_many_) {
    many_.insert(process);
  } else {
    few_.insert(std::ranges::lower_bound(few_, process), process);
  }
}

std::optional<PieceId> Ledger::find(const Piece& piece, std::size_t hash) const {
  return by_hash_.find(hash, [&](PieceId id) { return pieces[id].piece == piece; });
}

std::optional<PieceId> Ledger::find(const Piece& piece) const {
  return find(piece, BytesHash{}(piece.bits));
}

PieceId Ledger::intern(const Piece& piece, ProcessId sender, Round round) {
  const std::size_t hash = BytesHash{}(piece.bits);
  if (const std::optional<PieceId> known = find(piece, hash)) return *known;
  const auto id = static_cast<PieceId>(pieces.size());
  pieces.push_back({.piece = piece, .maker = sender, .made = round});
  by_hash_.add(hash, id);
  return id;
}

void Ledger::expose(std::span<const PieceId> carried, const Sending& sending) {
  const std::size_t recipients = sending.exposed.size();
  const bool is_wide = carried.size() > 1 && recipients >= 8 && suits_a_bit_set(recipients, n);
  const ProcessSet all = is_wide ? ProcessSet(sending.exposed) : ProcessSet();
  bool worth_keeping = false;
  for (const PieceId id : carried) {
    PieceRecord& record = pieces[id];
    bool someone_new = sending.exposes_sender && record.exposed.insert(sending.from, n);
    if (is_wide) {
      someone_new |= record.exposed.insert_many(all);
    } else {
      for (const ProcessId process : sending.exposed) {
        someone_new |= record.exposed.insert(process, n);
      }
    }
    if (!someone_new) continue;
    record.sendings.push_back(static_cast<std::uint32_t>(sendings_.size()));
    worth_keeping = true;
  }
  if (worth_keeping) sendings_.push_back(sending);
}

std::optional<Exhibit> Ledger::first_exposure(PieceId id, ProcessId process) const {
  if (!pieces[id].exposed.contains(process)) return std::nullopt;
  for (const std::uint32_t index : pieces[id].sendings) {
    const Sending& sending = sendings_[index];
    if (sending.exposes_sender && sending.from == process) {
      return Exhibit{sending.round, process, sending.first_to};
    }
    if (std::ranges::binary_search(sending.exposed, process)) {
      return Exhibit{sending.round, sending.from, process};
    }
  }
  return std::nullopt;
}

std::vector<BodyPtr> Ledger::bodies_of(const Exhibit& exhibit) const {
  std::vector<BodyPtr> bodies;
  for (const Sending& sending :
       std::ranges::equal_range(sendings_, exhibit.round, {}, &Sending::round)) {
    const bool is_to_it =
        sending.first_to == exhibit.to || std::ranges::binary_search(sending.exposed, exhibit.to);
    if (sending.body && sending.from == exhibit.from && is_to_it) bodies.push_back(sending.body);
  }
  return bodies;
}

}  // namespace hearsay::secrecy
