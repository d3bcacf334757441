#include <gmock/gmock.h>

#include "ref/congos/hit_set.hpp"

namespace hearsay::congos {
namespace {

TEST(ListedHits, OfARumorAreThoseOfAllItsFragmentsSoFar) {
  const RumorId rumor{.round = 2};
  HitSet hits({{{RumorId{.round = 1}, 0, 0}, {}}, {{rumor, 1, 0}, {}}});
  EXPECT_EQ(hits.of(rumor).size(), 1U);
  hits.absorb(HitSet({{{rumor, 0, 1}, {}}, {{RumorId{.round = 3}, 0, 1}, {}}}));
  EXPECT_THAT(
      hits.of(rumor),
      testing::ElementsAre(testing::Field(&HitSet::Entry::fragment, FragmentId{rumor, 0, 1}),
                           testing::Field(&HitSet::Entry::fragment, FragmentId{rumor, 1, 0})));
}

}  // namespace
}  // namespace hearsay::congos
