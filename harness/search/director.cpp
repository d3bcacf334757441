#include "harness/search/director.hpp"

#include <utility>

#include <fmt/core.h>

#include "harness/engine/adversaries/script.hpp"
#include "harness/formats/io/input_error.hpp"
#include "harness/formats/io/named.hpp"

namespace hearsay {

const NamedAdversary& Director::tactic_named(std::string_view name) const {
  return find_named(tactics, "adversary", name);
}

Round Director::rounds_in(std::uint64_t periods, const Header& header) const {
  const Round each = rounds_per_period(header);
  const Round after = rounds_after ? rounds_after(header) : 0;
  if (std::cmp_greater(periods, (max_round + 1 - after) / each)) {
    throw InputError(fmt::format("{} periods would be past the limit of 2^48 rounds", periods));
  }
  return static_cast<Round>(periods) * each + after;
}

NamedAdversary adversary_named(std::string_view name, const Director* director, Round deadline) {
  if (director != nullptr) return director->tactic_named(name);
  return find_named(standard_adversaries(deadline), "adversary", name);
}

std::unique_ptr<Adversary> lasting(Round rounds, std::unique_ptr<Adversary> adversary) {
  if (adversary && adversary->sets_its_end()) return adversary;
  auto clock = std::make_unique<Script>(std::make_shared<Scenario>(Scenario{.end = rounds - 1}));
  if (!adversary) return clock;
  return std::make_unique<Pair>(std::move(adversary), std::move(clock));
}

std::unique_ptr<Adversary> adversary_of(const NamedAdversary& named, const Header& header,
                                        Round rounds, std::shared_ptr<Choices> choices) {
  return lasting(rounds, named.make ? named.make(header, rounds, std::move(choices)) : nullptr);
}

}  // namespace hearsay
