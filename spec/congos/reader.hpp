#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "spec/body.hpp"
#include "spec/hash_index.hpp"

namespace hearsay::congos::pipeline {

struct SentFragment {
  std::vector<std::int64_t> id;  // the rumor's source and round
  std::int64_t partition = -1;
  std::int64_t group = -1;
  Bytes share;
};

// What one message has in it. The numbers are places in Reader::fragments().
struct Contents {
  std::vector<std::size_t> for_group;        // in parts for Proxy and GroupGossip
  std::vector<std::size_t> for_destination;  // in parts for GroupDistribution
  std::vector<Bytes> whole;  // those that the round's earlier messages lack, at least
};

// Finds the fragments and the whole rumors in messages of the documented format, and passes over
// all else. A part that several messages of a round share is read once.
class Reader final : private BodyVisitor {
 public:
  void start_round();
  // Good until the next call. The body must live until the next round starts.
  const Contents& read(const Body& body);
  const std::vector<SentFragment>& fragments() const { return fragments_; }

 private:
  enum class Key : std::uint8_t { other, service, fragments, id, partition, group, share, data };
  enum class Use : std::uint8_t { unknown, for_group, for_destination, hits_only };

  void begin_object() override;
  void end_object() override;
  BodyVisitor& key(std::string_view name) override;
  void null() override {}
  void boolean(bool /*truth*/) override {}
  void number(std::string_view /*text*/) override {}
  void processes(const ProcessSet& /*set*/) override {}
  void integer(std::int64_t value) override;
  void string(std::string_view text) override;
  void bytes(ByteView data) override;
  void shared(const Body& part) override;
  bool takes_lists_in_parts() const override { return true; }

  static Key key_named(std::string_view name);
  bool is_at(Key key) const { return !path_.empty() && path_.back() == key; }

  // Of the round.
  std::vector<SentFragment> fragments_;
  FlatMap<const Body*, std::pair<std::size_t, std::size_t>> fragments_in_;  // ranges of places_
  std::vector<std::size_t> places_;
  // Of the message.
  const Body* body_ = nullptr;
  Contents contents_;
  std::vector<Key> path_;  // the field that is being read, in each open object
  // Of the part.
  Use use_ = Use::unknown;
  std::vector<std::size_t> found_;
  std::optional<std::size_t> fragment_depth_;  // while in a fragment
};

}  // namespace hearsay::congos::pipeline
