#include "ref/congos/hit_set.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <iterator>
#include <tuple>
#include <utility>

#include "ref/common/gallop.hpp"

namespace hearsay::congos {
namespace {

using LayerKey = std::pair<std::uint32_t, std::uint32_t>;

LayerKey layer_of(const FragmentId& fragment) { return {fragment.partition, fragment.group}; }

const RumorId& rumor_of(const HitSet::Entry& entry) { return entry.fragment.rumor; }

// Where the entry's rumor is or belongs, among entries of its layer.
template <class Iterator>
Iterator place_for(const HitSet::Entry& entry, Iterator first, Iterator last) {
  const RumorId& rumor = rumor_of(entry);
  return gallop(first, last, [&](const HitSet::Entry& own) {
    const RumorId& other = rumor_of(own);
    return other.round != rumor.round ? other.round < rumor.round : other < rumor;
  });
}

void describe_entry(const HitSet::Entry& entry, BodyVisitor& visitor) {
  visitor.begin_array();
  entry.fragment.rumor.describe(visitor);
  visitor.integer(entry.fragment.partition);
  visitor.integer(entry.fragment.group);
  visitor.processes(entry.hit);
  visitor.end_array();
}

}  // namespace

class HitSet::Layer final : public Body {
 public:
  explicit Layer(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  LayerKey key() const { return layer_of(entries_.front().fragment); }
  const std::vector<Entry>& entries() const { return entries_; }

  const Entry* find(const RumorId& rumor) const {
    const auto entry = std::ranges::lower_bound(entries_, rumor, {}, rumor_of);
    return entry != entries_.end() && rumor_of(*entry) == rumor ? &*entry : nullptr;
  }

  // Of two equal layers the older stays, so that all who compare them end up with the same.
  static void unite(LayerPtr& own, const LayerPtr& other) {
    const auto [older, newer] = own->version_ <= other->version_
                                    ? std::tie(std::as_const(own), other)
                                    : std::tie(other, std::as_const(own));
    if (older->includes(*newer)) {
      own = older;
    } else if (newer->includes(*older)) {
      own = newer;
    } else {
      if (own.use_count() > 1) own = std::make_shared<Layer>(own->entries_);
      own->absorb(*other);
    }
  }

  void describe(BodyVisitor& visitor) const override {
    visitor.begin_array();
    for (const Entry& entry : entries_) describe_entry(entry, visitor);
    visitor.end_array();
  }

 private:
  static std::uint64_t new_version() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
  }

  bool includes(const Layer& other) const {
    if (this == &other || other.included_in_ == version_) return true;
    if (entries_.size() < other.entries_.size()) return false;
    auto own = entries_.begin();
    for (const Entry& entry : other.entries_) {
      own = place_for(entry, own, entries_.end());
      if (own == entries_.end() || rumor_of(*own) != rumor_of(entry)) return false;
      if (!own++->hit.includes(entry.hit)) return false;
    }
    other.included_in_ = version_;
    return true;
  }

  void absorb(const Layer& other) {
    const std::ptrdiff_t had = std::ssize(entries_);
    std::ptrdiff_t at = 0;
    for (const Entry& entry : other.entries_) {
      at = place_for(entry, entries_.begin() + at, entries_.begin() + had) - entries_.begin();
      if (at < had && rumor_of(entries_[at]) == rumor_of(entry)) {
        entries_[at++].hit |= entry.hit;
      } else {
        entries_.push_back(entry);
      }
    }
    std::ranges::inplace_merge(entries_, entries_.begin() + had, {}, rumor_of);
    version_ = new_version();
    included_in_ = 0;
  }

  std::vector<Entry> entries_;             // by rumor
  std::uint64_t version_ = new_version();  // no other layer has it, nor this one after a change
  // The last version that was found to have all of this one. Each member of a group would else
  // compare the same two relays.
  mutable std::atomic<std::uint64_t> included_in_ = 0;
};

HitSet::HitSet(std::vector<Entry> entries) {
  const auto key = [](const Entry& entry) { return layer_of(entry.fragment); };
  if (!std::ranges::is_sorted(entries, {}, key)) std::ranges::stable_sort(entries, {}, key);
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last = std::ranges::upper_bound(first, entries.end(), key(*first), {}, key);
    layers_.push_back(std::make_shared<Layer>(
        std::vector(std::make_move_iterator(first), std::make_move_iterator(last))));
    first = last;
  }
}

const ProcessSet& HitSet::of(const FragmentId& fragment) const {
  static const ProcessSet nobody;
  const auto layer = std::ranges::lower_bound(layers_, layer_of(fragment), {}, &Layer::key);
  if (layer == layers_.end() || (*layer)->key() != layer_of(fragment)) return nobody;
  const Entry* entry = (*layer)->find(fragment.rumor);
  return entry != nullptr ? entry->hit : nobody;
}

HitSet HitSet::about(const RumorId& rumor) const {
  HitSet hits;
  for (const LayerPtr& layer : layers_) {
    if (const Entry* entry = layer->find(rumor)) {
      hits.layers_.push_back(std::make_shared<Layer>(std::vector{*entry}));
    }
  }
  return hits;
}

void HitSet::absorb(const HitSet& other) {
  listed_.reset();
  auto own = layers_.begin();
  for (const LayerPtr& layer : other.layers_) {
    while (own != layers_.end() && (*own)->key() < layer->key()) ++own;
    if (own != layers_.end() && (*own)->key() == layer->key()) {
      Layer::unite(*own, layer);
    } else {
      own = layers_.insert(own, layer);
    }
  }
}

void HitSet::absorb(std::span<const Entry> more) { absorb(HitSet({more.begin(), more.end()})); }

std::vector<const HitSet::Entry*> HitSet::in_order() const {
  std::vector<const Entry*> all;
  for (const LayerPtr& layer : layers_) {
    for (const Entry& entry : layer->entries()) all.push_back(&entry);
    std::ranges::inplace_merge(all, all.end() - std::ssize(layer->entries()), {}, &Entry::fragment);
  }
  return all;
}

void HitSet::describe(BodyVisitor& visitor) const {
  visitor.begin_array();
  if (visitor.takes_lists_in_parts()) {
    for (const LayerPtr& layer : layers_) visitor.nested(layer);
  } else {
    for (const Entry* entry : in_order()) describe_entry(*entry, visitor);
  }
  visitor.end_array();
}

}  // namespace hearsay::congos
