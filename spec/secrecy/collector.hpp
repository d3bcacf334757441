#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "spec/hash_index.hpp"
#include "spec/secrecy/ledger.hpp"
#include "spec/secrecy/parts.hpp"

namespace hearsay::secrecy {

// Whom a message exposes its pieces to.
enum class Exposure : std::uint8_t {
  held,  // the sender, and the recipient if it arrives
  sent,  // the recipient, whether or not it arrives
};

// Reads every string, key and list of bytes of a round's bodies into a ledger. A part that many
// bodies share is read once, and entered once for each sender.
class Collector final : private BodyVisitor {
 public:
  Collector(Ledger& ledger, Exposure exposure)
      : ledger_(ledger), exposure_(exposure), part_finder_(ledger) {}

  // Pieces under `least` bytes are dropped. Those under `shortest_data` count as unread.
  void set_lengths(std::size_t least, std::size_t shortest_data);

  // Returns, for each message, the bytes of its keys, strings and numbers that went unread.
  const std::vector<std::uint64_t>& collect(Round round, std::span<const Message> messages);

  std::size_t longest_dropped() const { return longest_dropped_; }
  PartFinder& part_finder() { return part_finder_; }

 private:
  struct Reading {
    std::size_t first_piece = 0;  // a range of pieces_
    std::size_t piece_count = 0;
    std::uint64_t unread = 0;
    std::uint32_t group = no_group;  // of the present sender
  };
  // The present sender's messages that carry one reading.
  struct Group {
    std::size_t reading = 0;
    Sending sending;
  };
  static constexpr std::uint32_t no_group = ~std::uint32_t{0};

  std::size_t read(const Body& body, bool is_part);
  void add_to_group(std::size_t reading, const Message& message);
  void enter_groups();
  void add_layers(std::string_view text);
  void add_layers_of(PieceId piece, bool is_new, std::string_view text);

  void begin_array() override;
  void end_array() override;
  BodyVisitor& key(std::string_view name) override;
  void null() override {}
  void boolean(bool /*truth*/) override {}
  void integer(std::int64_t value) override;
  void number(std::string_view text) override { unread_ += text.size(); }
  void string(std::string_view text) override;
  void bytes(ByteView data) override;
  void processes(const ProcessSet& set) override;
  void shared(const Body& part) override;
  bool takes_lists_in_parts() const override { return true; }

  Ledger& ledger_;
  Exposure exposure_;
  std::size_t least_ = 1;
  std::size_t shortest_data_ = 1;
  std::size_t longest_dropped_ = 0;
  PartFinder part_finder_;
  std::unordered_map<PieceId, std::vector<PieceId>> layers_of_;  // of those that have any
  std::uint64_t kept_bytes_ = 0;                                 // of bodies, about

  // Of the round.
  Round round_ = 0;
  std::vector<Reading> readings_;
  std::vector<PieceId> pieces_;
  FlatMap<const Body*, std::size_t> reading_of_part_;
  std::vector<std::uint64_t> unread_by_message_;

  // Of the sender. Groups past the count are kept for their memory.
  ProcessId sender_ = 0;
  std::vector<Group> groups_;
  std::uint32_t group_count_ = 0;

  // Of the body being read.
  std::size_t depth_in_parts_ = 0;
  std::uint64_t unread_ = 0;
  std::vector<PieceId> found_;
  std::vector<std::size_t> outermost_parts_;
  Piece piece_;

  // Of the list being read, for as long as it has only numbers and short strings.
  bool is_in_a_list_ = false;
  Bytes list_bytes_;
  std::string list_text_;
};

}  // namespace hearsay::secrecy
