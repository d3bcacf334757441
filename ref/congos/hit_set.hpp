#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ref/congos/fragment.hpp"

namespace hearsay::congos {

// Which processes have been sent which fragments. It names fragments and holds none, so it is safe
// to gossip to everyone.
class HitSet final : public Body {
 public:
  struct Entry {
    FragmentId fragment;
    ProcessSet hit;
  };

  HitSet() = default;
  // By fragment.
  explicit HitSet(std::vector<Entry> entries);

  bool empty() const { return layers_.empty(); }
  const ProcessSet& of(const FragmentId& fragment) const;
  HitSet about(const RumorId& rumor) const;
  // The same as a list, for which all of the set is copied once.
  std::span<const Entry> of(const RumorId& rumor) const;

  void absorb(const HitSet& other);
  void absorb(std::span<const Entry> more);
  void describe(BodyVisitor& visitor) const override;

 private:
  // The hits of one group in one partition. All of its members come to know the same, and then
  // share one layer.
  class Layer;
  using LayerPtr = std::shared_ptr<Layer>;

  std::vector<const Entry*> in_order() const;

  std::vector<LayerPtr> layers_;  // by partition and group; none is empty
  mutable std::shared_ptr<const std::vector<Entry>> listed_;  // until the set changes
};

}  // namespace hearsay::congos
