#include "ref/congos/hit_set.hpp"

#include <algorithm>
#include <mutex>

namespace hearsay::congos {

std::span<const HitSet::Entry> HitSet::of(const RumorId& rumor) const {
  static std::mutex listing;
  const std::scoped_lock lock(listing);
  if (!listed_) {
    auto list = std::make_shared<std::vector<Entry>>();
    for (const Entry* entry : in_order()) list->push_back(*entry);
    listed_ = std::move(list);
  }
  return std::ranges::equal_range(*listed_, rumor, {},
                                  [](const Entry& entry) { return entry.fragment.rumor; });
}

}  // namespace hearsay::congos
