#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "spec/model.hpp"
#include "spec/word_window.hpp"

namespace hearsay {

// A set of processes, a bit each. It allocates nothing for one member, or among 256 processes.
class ProcessSet {
 public:
  ProcessSet() = default;
  explicit ProcessSet(std::span<const ProcessId> members) {
    if (!members.empty() && members.front() <= members.back()) {
      bits_.cover(members.front() / 64, members.back() / 64 + 1);
    }
    for (const ProcessId member : members) insert(member);
  }

  bool contains(ProcessId process) const { return (word(process / 64) >> process % 64 & 1) != 0; }
  bool empty() const {
    return std::ranges::all_of(window(), [](std::uint64_t bits) { return bits == 0; });
  }

  std::size_t size() const {
    std::size_t count = 0;
    for (const std::uint64_t bits : window()) count += std::popcount(bits);
    return count;
  }

  bool includes(const ProcessSet& other) const {
    std::size_t i = other.first_word();
    for (const std::uint64_t bits : other.window()) {
      if ((bits & ~word(i++)) != 0) return false;
    }
    return true;
  }

  void insert(ProcessId process) {
    bits_.cover(process / 64, process / 64 + 1);
    *bits_.from(process / 64) |= std::uint64_t{1} << process % 64;
  }

  void erase(ProcessId process) {
    if (contains(process)) *bits_.from(process / 64) ^= std::uint64_t{1} << process % 64;
  }

  ProcessSet& operator|=(const ProcessSet& other) {
    if (other.window().empty()) return *this;
    bits_.cover(other.bits_.first(), other.bits_.end());
    std::uint64_t* own = bits_.from(other.bits_.first());
    for (const std::uint64_t bits : other.window()) *own++ |= bits;
    return *this;
  }

  ProcessSet& operator-=(const ProcessSet& other) {
    const std::size_t end = std::min(bits_.end(), other.bits_.end());
    for (std::size_t i = std::max(first_word(), other.first_word()); i < end; ++i) {
      *bits_.from(i) &= ~*other.bits_.from(i);
    }
    return *this;
  }

  // In ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t i = first_word(); i < bits_.end(); ++i) {
      for (std::uint64_t bits = word(i); bits != 0; bits &= bits - 1) {
        visit(static_cast<ProcessId>(i * 64 + std::countr_zero(bits)));
      }
    }
  }

  std::vector<ProcessId> members() const {
    std::vector<ProcessId> list;
    list.reserve(size());
    for_each([&](ProcessId member) { list.push_back(member); });
    return list;
  }

  // Word i holds the processes from 64 i on. Those before the first word are zero.
  std::size_t first_word() const { return bits_.first(); }
  std::size_t words() const { return std::max<std::size_t>(bits_.end(), 1); }
  std::uint64_t word(std::size_t i) const { return bits_[i]; }

  bool operator==(const ProcessSet& other) const {
    return includes(other) && other.includes(*this);
  }

 private:
  std::span<const std::uint64_t> window() const {
    return {bits_.from(bits_.first()), bits_.end() - bits_.first()};
  }

  WordWindow bits_;
};

}  // namespace hearsay
