#include "harness/report/page/part_locator.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <set>
#include <unordered_set>

#include "spec/secrecy/span.hpp"

namespace hearsay::page {
namespace {

// XOR is taken of so many first bytes only, which bounds the work for data of any length.
constexpr std::size_t prefix_words = 16;
constexpr std::size_t prefix_bytes = 8 * prefix_words;
// Once pieces come this close to spanning everything, they could add up to the data by chance.
constexpr std::size_t spare_bits = 40;
constexpr std::size_t most_candidates = 4096;
// Shorter data turns up inside other pieces by chance.
constexpr std::size_t least_embedded_bytes = 8;

class PrefixSpan {
 public:
  // Whether the span grew.
  bool add(std::size_t term, const Bytes& bytes) {
    secrecy::Words words(prefix_words);
    std::memcpy(words.data(), bytes.data(), std::min(bytes.size(), prefix_bytes));
    return span_.add(static_cast<secrecy::TermId>(term), words);
  }
  const secrecy::Span* operator->() const { return &span_; }

 private:
  secrecy::Work work_{std::numeric_limits<std::uint64_t>::max()};
  secrecy::Span span_{prefix_words, 8 * prefix_bytes, work_};
};

bool can_hold(const secrecy::Piece& piece, std::size_t length) {
  return length < least_embedded_bytes ? piece.bytes() == length : piece.bytes() >= length;
}

// What a node adds to a share is a header, so the share is at the end.
Bytes tail_of(const secrecy::Piece& piece, std::size_t length) {
  const bool is_hex = piece.encoding == secrecy::Encoding::hex;
  Bytes tail(length);
  piece.read_window((is_hex ? piece.bit_count : 8 * piece.bytes()) - 8 * length, tail);
  return tail;
}

// The data, and then the end of each piece.
std::vector<Bytes> candidates_for(const History& history, const Injected& injected) {
  const std::size_t length = injected.rumor.data.size();
  const auto [first, end] = history.flights_in(injected.round + 1, injected.due());
  std::vector<Bytes> candidates{injected.rumor.data};
  for (auto seen = std::ranges::lower_bound(history.pieces, first, {}, &Sighting::first);
       seen != history.pieces.end() && seen->first < end; ++seen) {
    const secrecy::Piece& piece = seen->piece;
    if (history.flights[seen->first].from != injected.source || piece.bytes() < length) continue;
    Bytes tail = tail_of(piece, length);
    if (tail != injected.rumor.data) candidates.push_back(std::move(tail));
    if (candidates.size() == most_candidates) break;
  }
  return candidates;
}

// What a process received, the latest first, and then what it was injected with. Each comes once.
std::vector<Bytes> pieces_at(const History& history, ProcessId process, Round round,
                             std::size_t length) {
  std::vector<Bytes> pieces;
  std::unordered_set<Bytes, BytesHash> seen;
  const auto add = [&](const Bytes& piece) {
    if (seen.insert(piece).second) pieces.push_back(piece);
  };
  for (FlightIndex index = history.flights_in(0, round).second;
       index-- > 0 && pieces.size() < most_candidates;) {
    const Flight& flight = history.flights[index];
    if (flight.lost || flight.to != process) continue;
    for (const std::uint32_t id : history.loads[flight.load]) {
      const secrecy::Piece& piece = history.pieces[id].piece;
      if (can_hold(piece, length)) add(tail_of(piece, length));
    }
  }
  for (const auto& [injected, source, rumor, put_off_to, is_numbered] : history.rumors) {
    if (source == process && injected <= round && rumor.data.size() == length) add(rumor.data);
  }
  return pieces;
}

// Elimination could give three pieces or more where two will do.
std::vector<Bytes> pair_that_makes(const std::vector<Bytes>& pieces, const Bytes& data) {
  if (2 * std::bit_width(pieces.size()) + spare_bits > 8 * data.size()) return {};
  std::unordered_set<Bytes, BytesHash> earlier;
  for (const Bytes& piece : pieces) {
    Bytes other = data;
    xor_into(other, piece);
    if (earlier.contains(other)) return {piece, other};
    earlier.insert(piece);
  }
  return {};
}

std::vector<Bytes> subset_that_makes(const std::vector<Bytes>& pieces, const Bytes& data) {
  const std::size_t bits = 8 * std::min(data.size(), prefix_bytes);
  PrefixSpan span;
  if (!span.add(pieces.size(), data)) return {};
  for (std::size_t i = 0; i < pieces.size() && span->rank() + spare_bits < bits; ++i) {
    if (span.add(i, pieces[i])) continue;
    const std::vector<secrecy::TermId> others = span->last_expression();
    if (others.empty() || others.front() != pieces.size()) continue;
    std::vector<Bytes> subset{pieces[i]};
    for (std::size_t k = others.size(); --k > 0;) subset.push_back(pieces[others[k]]);
    Bytes sum(data.size());
    for (const Bytes& piece : subset) xor_into(sum, piece);
    if (sum == data) return subset;
  }
  return {};
}

std::vector<std::vector<PartIndex>> parts_by_piece(const History& history,
                                                   std::span<const Bytes> parts) {
  std::vector<std::vector<PartIndex>> found(history.pieces.size());
  if (parts.empty()) return found;
  const std::size_t shortest = std::ranges::min(parts, {}, &Bytes::size).size();
  Bytes start(std::min<std::size_t>(shortest, 16));
  std::unordered_map<Bytes, std::vector<PartIndex>, BytesHash> by_start;
  for (PartIndex part = 0; part < parts.size(); ++part) {
    std::copy_n(parts[part].begin(), start.size(), start.begin());
    by_start[start].push_back(part);
  }
  Bytes window;
  for (std::size_t id = 0; id < found.size(); ++id) {
    const secrecy::Piece& piece = history.pieces[id].piece;
    piece.for_each_window(shortest, [&](std::size_t at) {
      piece.read_window(at, start);
      const auto alike = by_start.find(start);
      if (alike == by_start.end()) return;
      for (const PartIndex part : alike->second) {
        window.resize(parts[part].size());
        if (at + 8 * window.size() > piece.bit_count) continue;
        if (!can_hold(piece, window.size())) continue;
        piece.read_window(at, window);
        if (window == parts[part]) found[id].push_back(part);
      }
    });
  }
  return found;
}

}  // namespace

std::vector<Bytes> parts_of(const History& history, RumorIndex rumor) {
  const std::vector<Bytes> candidates = candidates_for(history, history.rumors[rumor]);
  const std::size_t bits = 8 * std::min(candidates.front().size(), prefix_bytes);
  PrefixSpan span;
  std::set<std::size_t> related{0};
  for (std::size_t i = 0; i < candidates.size() && span->rank() + spare_bits < bits; ++i) {
    if (span.add(i, candidates[i])) continue;
    const std::vector<secrecy::TermId> others = span->last_expression();
    if (others.empty() || others.front() != 0) continue;
    related.insert(others.begin(), others.end());
    related.insert(i);
  }
  std::vector<Bytes> parts;
  for (const std::size_t i : related) {
    if (std::ranges::find(parts, candidates[i]) == parts.end()) parts.push_back(candidates[i]);
  }
  return parts;
}

bool add_up_to(std::span<const Bytes> parts, const Bytes& data) {
  PrefixSpan span;
  for (const Bytes& part : parts) span.add(0, part);
  return !parts.empty() && !span.add(0, data);
}

std::vector<Bytes> pieces_that_make(const History& history, const Bytes& data, ProcessId process,
                                    Round round) {
  // Zeros are what a node gets from any piece that it takes twice.
  if (data == Bytes(data.size()) || 8 * data.size() < spare_bits) return {};
  const PartLocator locator(history, {&data, 1});
  for (auto [index, end] = history.flights_in(0, round); index < end; ++index) {
    const Flight& flight = history.flights[index];
    if (flight.to == process && !flight.lost && !locator.of(flight).empty()) return {data};
  }
  const std::vector<Bytes> pieces = pieces_at(history, process, round, data.size());
  std::vector<Bytes> pair = pair_that_makes(pieces, data);
  return pair.empty() ? subset_that_makes(pieces, data) : pair;
}

PartLocator::PartLocator(const History& history, std::span<const Bytes> parts) {
  const std::vector<std::vector<PartIndex>> by_piece = parts_by_piece(history, parts);
  by_load_.reserve(history.loads.size());
  for (const std::vector<std::uint32_t>& load : history.loads) {
    std::set<PartIndex> carried;
    for (const std::uint32_t id : load) carried.insert(by_piece[id].begin(), by_piece[id].end());
    by_load_.emplace_back(carried.begin(), carried.end());
  }
}

}  // namespace hearsay::page
