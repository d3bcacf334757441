#include "harness/engine/adversaries/partitions.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace hearsay {
namespace {

// All processes in a random order, with the victim first.
std::vector<ProcessId> shuffled_from(ProcessId victim, ProcessId n, Choices& choices) {
  std::vector<ProcessId> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::swap(order[0], order[victim]);
  for (ProcessId i = n; i-- > 2;) std::swap(order[i], order[1 + choices.below(i)]);
  return order;
}

CutLinks split(const std::vector<ProcessId>& order, std::size_t first, std::size_t middle) {
  const auto at = [&](std::size_t index) {
    return order.begin() + static_cast<std::ptrdiff_t>(index);
  };
  return {{at(first), at(middle)}, {at(middle), order.end()}};
}

std::vector<CutLinks> both_ways(const CutLinks& cut) { return {cut, {cut.to, cut.from}}; }

std::vector<CutLinks> ring_of_majorities(const std::vector<ProcessId>& order) {
  const std::size_t n = order.size();
  const std::size_t reach = (n / 2 + 1) / 2;  // to each side
  std::vector<CutLinks> cuts;
  for (std::size_t i = 0; i < n; ++i) {
    CutLinks& cut = cuts.emplace_back(CutLinks{{order[i]}});
    for (std::size_t step = reach + 1; step + reach < n; ++step)
      cut.to.push_back(order[(i + step) % n]);
  }
  return cuts;
}

}  // namespace

std::vector<CutLinks> draw_partition(ProcessId n, ProcessId victim, Choices& choices) {
  constexpr ProcessId largest_ring = 64;  // it takes a cut for each process
  if (n < 2) return {};
  const std::vector<ProcessId> order = shuffled_from(victim, n, choices);
  const std::uint64_t shape = choices.below(6);
  if (shape == 0 && n >= 4 && n <= largest_ring) return ring_of_majorities(order);
  if (shape <= 1 && n >= 3) return both_ways(split(order, 1, 2 + choices.below(n - 2)));
  return both_ways(split(order, 0, shape <= 3 ? 1 : 1 + choices.below(n - 1)));
}

std::vector<CutLinks> draw_one_way_cut(ProcessId n, ProcessId victim, Choices& choices) {
  if (n < 2) return {};
  const std::size_t senders = choices.one_in(3) ? 1 + choices.below(n - 1) : 1;
  CutLinks cut = split(shuffled_from(victim, n, choices), 0, senders);
  if (choices.one_in(3)) cut.to.resize(1);
  if (choices.one_in(2)) std::swap(cut.from, cut.to);
  return {std::move(cut)};
}

}  // namespace hearsay
