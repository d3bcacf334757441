#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

// Hash tables that only grow, in flat arrays. In a long run a look-up costs what its cache misses
// do, and the standard tables chase three pointers for it.
namespace hearsay {

// Finds the numbers of items that are kept elsewhere.
class HashIndex {
 public:
  template <class IsIt>
  std::optional<std::uint32_t> find(std::size_t hash, const IsIt& is_it) const {
    if (slots_.empty()) return std::nullopt;
    const std::uint32_t tag = tag_of(hash);
    for (std::size_t at = home_of(tag); slots_[at].item != no_item; at = after(at)) {
      if (slots_[at].tag == tag && is_it(slots_[at].item)) return slots_[at].item;
    }
    return std::nullopt;
  }

  // No equal item may be there yet.
  void add(std::size_t hash, std::uint32_t item) {
    if (2 * ++count_ > slots_.size()) {
      for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(room_for(count_)))) {
        if (slot.item != no_item) place(slot);
      }
    }
    place({tag_of(hash), item});
  }

  // It keeps room for as many items as it had.
  void clear() {
    if (count_ > 0) slots_.assign(room_for(std::exchange(count_, 0)), {});
  }

 private:
  static constexpr std::uint32_t no_item = ~std::uint32_t{0};
  struct Slot {
    std::uint32_t tag = 0;
    std::uint32_t item = no_item;
  };

  static std::size_t room_for(std::size_t count) {
    return std::max<std::size_t>(16, std::bit_ceil(2 * count));
  }
  static std::uint32_t tag_of(std::uint64_t hash) {
    return static_cast<std::uint32_t>(hash * 0x9e3779b97f4a7c15 >> 32);
  }
  std::size_t home_of(std::uint64_t tag) const { return tag * slots_.size() >> 32; }
  std::size_t after(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }

  void place(const Slot& slot) {
    std::size_t at = home_of(slot.tag);
    while (slots_[at].item != no_item) at = after(at);
    slots_[at] = slot;
  }

  std::vector<Slot> slots_;  // at most half are taken
  std::size_t count_ = 0;
};

// A value's address is good until the next key is added.
template <class Key, class Mapped, class Hash = std::hash<Key>>
class FlatMap {
 public:
  // Null if the key is absent.
  Mapped* find(const Key& key) { return find(key, Hash{}(key)); }

  // The key's value, which is this one if the key is new.
  Mapped& try_add(const Key& key, Mapped value = {}) {
    const std::size_t hash = Hash{}(key);
    if (Mapped* known = find(key, hash)) return *known;
    index_.add(hash, static_cast<std::uint32_t>(entries_.size()));
    return entries_.emplace_back(key, std::move(value)).second;
  }

  // In the order added.
  const std::vector<std::pair<Key, Mapped>>& entries() const { return entries_; }

  void clear() {
    index_.clear();
    entries_.clear();
  }

 private:
  Mapped* find(const Key& key, std::size_t hash) {
    const auto item = index_.find(hash, [&](std::uint32_t i) { return entries_[i].first == key; });
    return item ? &entries_[*item].second : nullptr;
  }

  HashIndex index_;
  std::vector<std::pair<Key, Mapped>> entries_;
};

}  // namespace hearsay
