#include "spec/secrecy/parts.hpp"

#include <algorithm>
#include <bitset>
#include <cstring>

#include <fmt/core.h>

#include "spec/secrecy/encodings.hpp"
#include "spec/secrecy/inquiry.hpp"
#include "spec/secrecy/layers.hpp"

namespace hearsay::secrecy {
namespace {

constexpr std::size_t anchor_stride = 4;
constexpr std::size_t most_anchors_per_word = 4;  // of the filter, which then passes 2% by chance

std::uint64_t word_at(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// Where a word stands in a Bloom filter of this size: two bits of one of its words.
struct FilterBits {
  std::size_t index;
  std::uint64_t mask;
};

FilterBits filter_bits(std::uint64_t word, std::size_t size) {
  const std::uint64_t hash = word * 0x9e3779b97f4a7c15;
  return {hash >> 26 & (size - 1),
          std::uint64_t{1} << (hash >> 58) | std::uint64_t{1} << (hash >> 52 & 63)};
}

// Zeros and other filling stand in many messages, and in data that a user wrote.
bool is_varied(ByteView bytes) {
  std::bitset<256> seen;
  for (const std::uint8_t byte : bytes) seen.set(byte);
  return seen.count() >= 6;
}

bool is_in_its_own_rumor(const Ledger& ledger, const Part& part, ProcessId process, Work& work) {
  Bytes forwards = part.bytes;
  if (part.is_backwards) std::ranges::reverse(forwards);
  return std::ranges::any_of(ledger.secrets, [&](const Secret& secret) {
    work.spend(8 + secret.rumor.data.size());
    return secret.is_insider(process) && !std::ranges::search(secret.rumor.data, forwards).empty();
  });
}

void accuse_holders(const Ledger& ledger, PieceId id, const Part& part, std::string_view verb,
                    Work& work, Finding& finding) {
  const Secret& secret = ledger.secrets[part.rumor];
  ledger.pieces[id].exposed.for_each([&](ProcessId process) {
    if (secret.is_insider(process)) return;
    Exhibit exhibit = *ledger.first_exposure(id, process);
    const Round round = std::max(exhibit.round, secret.injected);
    if (finding.violation && finding.violation->round <= round) return;
    if (is_in_its_own_rumor(ledger, part, process, work)) return;
    exhibit.piece = part.bytes;
    const std::string which =
        fmt::format("bytes {} to {}", part.first, part.first + part.bytes.size() - 1);
    finding.report({round,
                    {process},
                    fmt::format("process {}, an outsider, {} {} of rumor {} in plain in round {}",
                                process, verb, which, short_hex(secret.rumor.data), round),
                    {exhibit},
                    fmt::format("The piece is {} of the rumor's {}{}", which,
                                secret.rumor.data.size(), part.is_backwards ? ", backwards" : "")});
  });
}

}  // namespace

void PartFinder::add_anchors(RumorIndex rumor) {
  Bytes data = ledger_.secrets[rumor].rumor.data;
  if (data.size() < least_part_bytes) return;
  const std::size_t last = data.size() - least_part_bytes;
  for (const bool is_backwards : {false, true}) {
    for (std::size_t next = 0; next < last + anchor_stride; next += anchor_stride) {
      const auto offset = static_cast<std::uint32_t>(std::min(next, last));
      if (!is_varied(ByteView(data).subspan(offset, least_part_bytes))) continue;
      const std::uint64_t word = word_at(&data[offset]);
      anchors_.try_add(word, {rumor, offset, is_backwards});
      add_to_filter(word);
    }
    std::ranges::reverse(data);
  }
}

void PartFinder::add_to_filter(std::uint64_t word) {
  const auto add = [&](std::uint64_t anchor) {
    const auto [index, mask] = filter_bits(anchor, filter_.size());
    filter_[index] |= mask;
  };
  if (anchor_count() > most_anchors_per_word * filter_.size()) {
    filter_.assign(std::max<std::size_t>(64, 4 * filter_.size()), 0);
    for (const auto& entry : anchors_.entries()) add(entry.first);
  }
  add(word);
}

Part PartFinder::extend(const Anchor& anchor, ByteView bytes, std::size_t at) const {
  const Bytes& data = ledger_.secrets[anchor.rumor].rumor.data;
  const auto data_at = [&](std::size_t i) {
    return data[anchor.is_backwards ? data.size() - 1 - i : i];
  };
  std::size_t from = anchor.offset;
  for (; at > 0 && from > 0 && bytes[at - 1] == data_at(from - 1); --from) --at;
  std::size_t length = 0;
  while (at + length < bytes.size() && from + length < data.size() &&
         bytes[at + length] == data_at(from + length)) {
    ++length;
  }
  const ByteView found = bytes.subspan(at, length);
  return {anchor.rumor, anchor.is_backwards ? data.size() - from - length : from,
          Bytes(found.begin(), found.end()), anchor.is_backwards};
}

std::vector<Part> PartFinder::parts_in(const Piece& piece) {
  for (; indexed_ < ledger_.secrets.size(); ++indexed_) add_anchors(indexed_);
  std::vector<Part> parts;
  if (anchors_.entries().empty()) return parts;
  Bytes bytes;
  // Digits of 4 or 6 bits can put a byte at each even offset.
  const std::size_t step = piece.encoding == Encoding::hex ? 4 : 2;
  for (std::size_t shift = 0; shift < 8 && shift < piece.bit_count; shift += step) {
    bytes.resize((piece.bit_count - shift) / 8);
    piece.read_window(shift, bytes);
    for (std::size_t at = 0; at + least_part_bytes <= bytes.size(); ++at) {
      const std::uint64_t word = word_at(&bytes[at]);
      const auto [index, mask] = filter_bits(word, filter_.size());
      if ((filter_[index] & mask) != mask) continue;
      const Anchor* anchor = anchors_.find(word);
      if (anchor == nullptr) continue;
      const Part& part = parts.emplace_back(extend(*anchor, bytes, at));
      const std::size_t data_bytes = ledger_.secrets[part.rumor].rumor.data.size();
      const std::size_t end =
          part.is_backwards ? data_bytes - part.first : part.first + part.bytes.size();
      at += end - anchor->offset - least_part_bytes;
    }
  }
  return parts;
}

void find_plain_parts(const Ledger& ledger, PartFinder& finder, std::string_view verb, Work& work,
                      Finding& finding) {
  FlatMap<std::string_view, bool> whole_data;
  for (const Secret& secret : ledger.secrets) whole_data.try_add(text_of(secret.rumor.data));
  std::size_t places = 0;
  for (const PieceRecord& record : ledger.pieces) places += 4 * record.piece.bytes();

  for (PieceId id = 0; id < ledger.pieces.size(); ++id) {
    const Piece& piece = ledger.pieces[id].piece;
    if (whole_data.find(text_of(piece.bits)) != nullptr) continue;
    for (const Part& part : finder.parts_in(piece)) {
      // A letter of a text says much less than a random byte does.
      const std::size_t bits = (is_mostly_text(part.bytes) ? 3 : 8) * part.bytes.size();
      if (bits < 40 + ceil_log2(places) + ceil_log2(finder.anchor_count())) continue;
      accuse_holders(ledger, id, part, verb, work, finding);
    }
  }
}

}  // namespace hearsay::secrecy
