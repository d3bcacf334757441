#include "harness/search/unjudged_run.hpp"

#include <gmock/gmock.h>

#include "properties/support/wrapped.hpp"

namespace hearsay::test {
namespace {

TEST(UnjudgedRun, PlaysEveryRoundUntilItIsToldToStopOrANodeAborts) {
  const Header pair{.protocol = "direct", .n = 2};
  const System system = references_wrapped([](const System&, Node&, const Input& input, Output&) {
    if (input.round == 3) throw std::runtime_error("broken");
  })(pair);
  const auto rounds_played = [&](Round last, Round enough) {
    Round count = 0;
    play_unjudged(pair, system, *lasting(last + 1, nullptr), last,
                  [&](const RoundEvents&) { return ++count < enough; });
    return count;
  };
  EXPECT_EQ(rounds_played(2, 9), 3);
  EXPECT_EQ(rounds_played(9, 2), 2);
  EXPECT_THAT([&] { rounds_played(9, 9); },
              testing::ThrowsMessage<NodeMisbehaved>(testing::HasSubstr("in round 3: broken")));
}

}  // namespace
}  // namespace hearsay::test
