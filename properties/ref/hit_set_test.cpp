#include "ref/congos/hit_set.hpp"

#include <map>

#include <gmock/gmock.h>

#include "harness/formats/json/writer.hpp"

namespace hearsay::congos {
namespace {

struct HitsBesideTheirModel {
  HitSet hits;
  std::map<FragmentId, ProcessSet> model;

  void absorb(const HitsBesideTheirModel& other) {
    hits.absorb(other.hits);
    for (const auto& [fragment, hit] : other.model) model[fragment] |= hit;
  }

  void add(const FragmentId& fragment, ProcessId process) {
    const HitSet::Entry entry{fragment, ProcessSet({&process, 1})};
    hits.absorb({&entry, 1});
    model[fragment].insert(process);
  }

  Value expected() const {
    Value::Array list;
    for (const auto& [id, hit] : model) {
      list.emplace_back(Value::Array{Value::Array{id.rumor.source, id.rumor.round}, id.partition,
                                     id.group, Value::array_of(hit.members())});
    }
    return list;
  }
};

TEST(HitSet, IsTheUnionInOrderWhateverItSharesWithOthers) {
  Random random(derive_seed("hits", {}));
  const auto below = [&](std::uint32_t n) { return static_cast<std::uint32_t>(random.below(n)); };
  std::vector<HitsBesideTheirModel> sets(4);
  for (int step = 0; step < 2000; ++step) {
    HitsBesideTheirModel& changed = sets[below(4)];
    const FragmentId fragment{{below(3), below(2)}, below(2), below(2)};
    if (below(5) == 0) {
      changed = {};
    } else if (below(2) == 0) {
      changed.add(fragment, below(3));
    } else {
      changed.absorb(sets[below(4)]);
    }
    for (const HitsBesideTheirModel& set : sets) {
      const auto told = as_value_body(std::make_shared<HitSet>(set.hits));
      ASSERT_EQ(to_json(told->value()), to_json(set.expected())) << step;
      ASSERT_EQ(set.hits.about(fragment.rumor).of(fragment),
                set.model.contains(fragment) ? set.model.at(fragment) : ProcessSet());
    }
  }
}

}  // namespace
}  // namespace hearsay::congos
