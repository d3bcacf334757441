#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>

#include "spec/random.hpp"

namespace hearsay {

// Both ends included.
struct Range {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
};

// Where an adversary's decisions come from: a seeded generator, a fuzzer's bytes or a search.
// Never draw in two arguments of one call: g++ and clang evaluate them in opposite orders.
class Choices {
 public:
  virtual ~Choices() = default;

  // One of 0 ... bound - 1. The bound is positive.
  virtual std::uint64_t below(std::uint64_t bound) = 0;

  bool one_in(std::uint64_t odds) { return below(odds) == 0; }
  std::uint64_t within(Range range) { return range.least + below(range.most - range.least + 1); }

  template <class Options>
  const auto& one_of(const Options& options) {
    return *(std::begin(options) + below(std::size(options)));
  }
  template <class Option>
  Option one_of(std::initializer_list<Option> options) {
    return options.begin()[below(options.size())];
  }
};

class SeededChoices final : public Choices {
 public:
  explicit SeededChoices(const Seed& seed) : random_(seed) {}
  std::uint64_t below(std::uint64_t bound) override { return random_.below(bound); }

 private:
  Random random_;
};

}  // namespace hearsay
