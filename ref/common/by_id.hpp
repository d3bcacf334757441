#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "ref/common/gallop.hpp"
#include "spec/body.hpp"

// Sets of shared bodies, kept as vectors in the order of their id().
namespace hearsay {

template <class Ptr>
void unite_by_id(std::vector<Ptr>& set, const std::vector<Ptr>& more) {
  if (set.empty()) {
    set = more;
    return;
  }
  const auto before = [](const Ptr& a, const Ptr& b) { return a != b && a->id() < b->id(); };
  // An id is far away in memory, so both are searched, and then moved without a look at them.
  std::vector<std::pair<std::ptrdiff_t, std::span<const Ptr>>> missing;  // by place in the set
  std::size_t added = 0;
  auto place = set.begin();
  for (auto next = more.begin();;) {
    std::tie(place, next) = std::mismatch(place, set.end(), next, more.end());
    if (next == more.end()) break;
    place = gallop(place, set.end(), [&](const Ptr& own) { return before(own, *next); });
    const auto last = gallop(next, more.end(), [&](const Ptr& other) {
      return place == set.end() || before(other, *place);
    });
    if (last == next) {
      ++place;
      ++next;
    } else {
      added += missing.emplace_back(place - set.begin(), std::span(next, last)).second.size();
      next = last;
    }
  }
  std::ptrdiff_t unmoved = std::ssize(set);
  set.resize(set.size() + added);
  for (auto filled = set.end(); !missing.empty(); missing.pop_back()) {
    const auto [index, members] = missing.back();
    filled = std::move_backward(set.begin() + index, set.begin() + unmoved, filled);
    filled = std::copy_backward(members.begin(), members.end(), filled);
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
