#include "spec/secrecy/bit_planes.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <map>

#include <fmt/format.h>

#include "spec/secrecy/holders.hpp"

namespace hearsay::secrecy {
namespace {

constexpr std::size_t most_plane_bytes = 64;  // so that a plane is one word
constexpr std::size_t most_in_a_batch = 8;
constexpr std::size_t most_extra_bytes = 4;  // beside a share, such as its point

using Planes = std::array<std::uint64_t, 8>;

Planes planes_of(ByteView bytes) {
  Planes planes{};
  const std::size_t length = std::min(bytes.size(), most_plane_bytes);
  for (std::size_t at = 0; at < length; at += 8) {
    std::uint64_t eight = 0;
    for (std::size_t i = at; i < std::min(at + 8, length); ++i) {
      eight |= std::uint64_t{bytes[i]} << 8 * (i - at);
    }
    // The product gathers the low bit of each byte in its top byte.
    for (std::size_t j = 0; j < 8; ++j) {
      planes[j] |= (eight >> j & 0x0101010101010101) * 0x0102040810204080 >> 56 << at;
    }
  }
  return planes;
}

// Adds the planes to a basis, and returns by how much it grew.
std::size_t add_planes(std::vector<std::uint64_t>& basis, Planes planes) {
  const std::size_t rank = basis.size();
  // Row by row, since the eight planes need not wait for each other.
  for (const std::uint64_t row : basis) {
    for (std::uint64_t& plane : planes) plane = std::min(plane, plane ^ row);
  }
  for (std::uint64_t plane : planes) {
    for (const std::uint64_t row : std::span(basis).subspan(rank)) {
      plane = std::min(plane, plane ^ row);
    }
    if (plane != 0) basis.push_back(plane);
  }
  return basis.size() - rank;
}

std::size_t rank_of(const Planes& planes) {
  std::vector<std::uint64_t> basis;
  return add_planes(basis, planes);
}

// Pieces that one source made at about the same time, which may be shares of one rumor.
class Batch {
 public:
  Batch(const Inquiry& inquiry, const Secret& secret, std::span<const PieceId> pieces)
      : inquiry_(inquiry),
        secret_(secret),
        pieces_(pieces.first(std::min(pieces.size(), most_in_a_batch))),
        data_(planes_of(secret.rumor.data)),
        data_rank_(rank_of(data_)) {}

  void judge(std::uint32_t coalition_size) {
    const bool has_extra_bytes = std::ranges::any_of(pieces_, [&](PieceId piece) {
      return inquiry_.ledger.pieces[piece].piece.bytes() > inquiry_.terms.length();
    });
    const auto joint = joint_holdings(distinct_holders(), coalition_size);
    for (const bool at_the_end : {false, true}) {
      if (joint.empty() || (at_the_end && !has_extra_bytes)) return;
      read_shares(at_the_end);
      // Where all that a coalition holds does not span the data, no part of that does.
      const auto may_leak = [&](const auto& entry) { return spans_the_data(entry.first); };
      if (std::ranges::none_of(joint, may_leak)) continue;
      // In this order, no set comes after one that includes it.
      for (Holding set = 1; set < Holding{1} << pieces_.size(); ++set) {
        const auto holder = std::ranges::find_if(
            joint, [set](const auto& entry) { return (entry.first & set) == set; });
        if (holder != joint.end() && gives_the_data(set)) return report(set, holder->second);
      }
    }
  }

 private:
  // Of the outsiders who hold just the same pieces, the first stands for all.
  std::map<ProcessId, Holding> distinct_holders() const {
    const auto exposed = [&](std::size_t i) -> const Audience& {
      return inquiry_.ledger.pieces[pieces_[i]].exposed;
    };
    ProcessSet anyone;
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      exposed(i).for_each([&](ProcessId process) { anyone.insert(process); });
    }
    std::map<ProcessId, Holding> holders;
    std::bitset<std::size_t{1} << most_in_a_batch> seen;
    anyone.for_each([&](ProcessId process) {
      Holding held = 0;
      for (std::size_t i = 0; i < pieces_.size(); ++i) {
        held |= Holding{exposed(i).contains(process)} << i;
      }
      if (seen[held] || secret_.is_insider(process)) return;
      seen[held] = true;
      holders.emplace(process, held);
    });
    return holders;
  }

  void read_shares(bool at_the_end) {
    shares_.assign(pieces_.size(), Bytes(inquiry_.terms.length()));
    planes_.clear();
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      const Piece& piece = inquiry_.ledger.pieces[pieces_[i]].piece;
      piece.read_window(at_the_end ? 8 * (piece.bytes() - shares_[i].size()) : 0, shares_[i]);
      planes_.push_back(planes_of(shares_[i]));
    }
  }

  bool gives_the_data(Holding set) {
    const std::size_t length = std::min(inquiry_.terms.length(), most_plane_bytes);
    const std::size_t most_rank = 8 * static_cast<std::size_t>(std::popcount(set));
    if (most_rank >= length) return false;
    // Each independent plane of the data falls into the span by chance with 2^(rank - length).
    const std::size_t log_tries = most_in_a_batch + ceil_log2(inquiry_.ledger.pieces.size());
    return data_rank_ * (length - most_rank) >= 40 + log_tries && spans_the_data(set);
  }

  bool spans_the_data(Holding set) {
    basis_.clear();
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if ((set >> i & 1) != 0) add_planes(basis_, planes_[i]);
    }
    return add_planes(basis_, data_) == 0;
  }

  void report(Holding set, const std::vector<ProcessId>& coalition) const {
    Violation violation{.round = secret_.injected};
    ProcessSet holders;
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      for (const ProcessId member : (set >> i & 1) != 0 ? coalition : std::vector<ProcessId>{}) {
        std::optional<Exhibit> exhibit = inquiry_.ledger.first_exposure(pieces_[i], member);
        if (!exhibit) continue;
        exhibit->piece = shares_[i];
        holders.insert(member);
        violation.round = std::max(violation.round, exhibit->round);
        violation.witness.push_back(std::move(*exhibit));
        break;
      }
    }
    violation.nodes = holders.members();
    violation.text =
        fmt::format("{} can compute rumor {} in round {}, from {} share{}",
                    name_outsiders(violation.nodes), short_hex(secret_.rumor.data), violation.round,
                    violation.witness.size(), violation.witness.size() == 1 ? "" : "s");
    violation.method =
        "Each bit of a byte of the rumor is an XOR of bits of the same byte of these shares, as "
        "when a polynomial over GF(256) has too low a degree";
    inquiry_.finding.report(std::move(violation));
  }

  const Inquiry& inquiry_;
  const Secret& secret_;
  std::span<const PieceId> pieces_;
  Planes data_;
  std::size_t data_rank_;
  std::vector<Bytes> shares_;
  std::vector<Planes> planes_;
  std::vector<std::uint64_t> basis_;
};

}  // namespace

std::size_t planes_in_common(ByteView data, std::span<const ByteView> shares) {
  std::vector<std::uint64_t> basis;
  const Planes own = planes_of(data);
  const std::size_t rank = rank_of(own);
  for (const ByteView share : shares) add_planes(basis, planes_of(share));
  return rank - add_planes(basis, own);
}

void judge_bit_planes(const Inquiry& inquiry, std::uint32_t coalition_size) {
  const Ledger& ledger = inquiry.ledger;
  const std::size_t length = inquiry.terms.length();
  std::map<ProcessId, std::vector<PieceId>> made_by;
  for (PieceId id = 0; id < ledger.pieces.size(); ++id) {
    const std::span<const TermId> terms = inquiry.terms.of_piece(id);
    const auto is_data = [&](TermId term) { return inquiry.terms[term].is_data(); };
    if (terms.empty() || std::ranges::any_of(terms, is_data)) continue;
    if (ledger.pieces[id].piece.bytes() > length + most_extra_bytes) continue;
    made_by[ledger.pieces[id].maker].push_back(id);
  }

  const auto made = [&](PieceId id) { return ledger.pieces[id].made; };
  for (const Secret& secret : ledger.secrets) {
    if (secret.rumor.data.size() != length) continue;
    const std::vector<PieceId>& all = made_by[secret.source];
    std::span<const PieceId> rest(std::ranges::upper_bound(all, secret.injected, {}, made),
                                  std::ranges::upper_bound(all, secret.due(), {}, made));
    // Few pieces are one batch. Of more, those of each of the first few rounds are.
    for (int batches = 0; batches < 4 && !rest.empty(); ++batches) {
      const std::size_t count =
          rest.size() <= most_in_a_batch
              ? rest.size()
              : std::ranges::upper_bound(rest, made(rest.front()), {}, made) - rest.begin();
      Batch(inquiry, secret, rest.first(count)).judge(coalition_size);
      rest = rest.subspan(count);
    }
  }
}

}  // namespace hearsay::secrecy
