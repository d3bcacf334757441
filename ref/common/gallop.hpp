#pragma once

#include <algorithm>
#include <cstddef>

namespace hearsay {

// std::partition_point, in a time that grows with the distance to it and not with the range.
template <class Iterator, class Predicate>
Iterator gallop(Iterator first, Iterator last, const Predicate& is_before) {
  std::ptrdiff_t step = 1;
  for (; step <= last - first && is_before(first[step - 1]); step *= 2) first += step;
  return std::partition_point(first, first + std::min(step - 1, last - first), is_before);
}

}  // namespace hearsay
