#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/secrecy/ledger.hpp"
#include "spec/secrecy/span.hpp"

namespace hearsay::secrecy {

// Bytes of a rumor's data that stand one after another in a piece.
struct Part {
  RumorIndex rumor = 0;
  std::size_t first = 0;  // in the data
  Bytes bytes;            // as in the piece
  bool is_backwards = false;
};

// Finds every part of 11 bytes or more, and a rumor's first or last 8, forwards or backwards.
class PartFinder {
 public:
  explicit PartFinder(const Ledger& ledger) : ledger_(ledger) {}

  // Of the rumors that the ledger has by now.
  std::vector<Part> parts_in(const Piece& piece);
  std::size_t anchor_count() const { return anchors_.entries().size(); }

 private:
  // Where eight bytes stand in a rumor's data.
  struct Anchor {
    RumorIndex rumor;
    std::uint32_t offset;
    bool is_backwards;
  };

  void add_anchors(RumorIndex rumor);
  void add_to_filter(std::uint64_t word);
  Part extend(const Anchor& anchor, ByteView bytes, std::size_t at) const;

  const Ledger& ledger_;
  RumorIndex indexed_ = 0;
  FlatMap<std::uint64_t, Anchor> anchors_;
  // A Bloom filter of the anchors, which spares most look-ups. Its size is a power of two.
  std::vector<std::uint64_t> filter_;
};

// Reports an outsider exposed to a part that is too long to be chance.
void find_plain_parts(const Ledger& ledger, PartFinder& finder, std::string_view verb, Work& work,
                      Finding& finding);

}  // namespace hearsay::secrecy
