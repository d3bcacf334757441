#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "ref/common/gallop.hpp"
#include "spec/body.hpp"

// Sets of shared bodies, kept as vectors in the order of their id().
namespace hearsay {

template <class Ptr>
void unite_by_id(std::vector<Ptr>& set, const std::vector<Ptr>& more) {
  const auto before = [](const Ptr& a, const Ptr& b) { return a != b && a->id() < b->id(); };
  // An id is far away in memory, so the set is searched, and then moved without a look at it.
  std::vector<std::pair<std::ptrdiff_t, const Ptr*>> missing;  // with their places in the set
  auto place = set.begin();
  for (const Ptr& member : more) {
    place = gallop(place, set.end(), [&](const Ptr& own) { return before(own, member); });
    if (place != set.end() && !before(member, *place)) {
      ++place;
    } else {
      missing.emplace_back(place - set.begin(), &member);
    }
  }
  std::ptrdiff_t unmoved = std::ssize(set);
  set.resize(set.size() + missing.size());
  for (auto filled = set.end(); !missing.empty(); missing.pop_back()) {
    const auto [index, member] = missing.back();
    filled = std::move_backward(set.begin() + index, set.begin() + unmoved, filled);
    *--filled = *member;
    unmoved = index;
  }
}

template <class Ptr>
void describe_each(BodyVisitor& visitor, const std::vector<Ptr>& set) {
  visitor.begin_array();
  for (const Ptr& member : set) visitor.nested(member);
  visitor.end_array();
}

}  // namespace hearsay
