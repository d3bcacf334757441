#include "ref/common/by_id.hpp"

#include <gmock/gmock.h>

namespace hearsay {
namespace {

struct Numbered {
  unsigned number;
  unsigned id() const { return number; }
};
using NumberedSet = std::vector<std::shared_ptr<Numbered>>;

NumberedSet numbered_by_bits(unsigned bits) {
  NumberedSet set;
  for (unsigned i = 0; bits >> i != 0; ++i) {
    if ((bits >> i & 1) != 0) set.push_back(std::make_shared<Numbered>(Numbered{i}));
  }
  return set;
}

TEST(UniteById, IsTheUnionThatKeepsTheSetsOwnMembers) {
  for (unsigned own = 0; own < 256; ++own) {
    for (unsigned other = 0; other < 256; other += 5) {
      NumberedSet set = numbered_by_bits(own);
      const NumberedSet more = numbered_by_bits(other);
      NumberedSet expected;
      std::ranges::set_union(set, more, std::back_inserter(expected), {}, &Numbered::id,
                             &Numbered::id);
      unite_by_id(set, more);
      ASSERT_EQ(set, expected) << own << " " << other;
    }
  }
}

}  // namespace
}  // namespace hearsay
