#include <set>

#include <gmock/gmock.h>

#include "spec/hash_index.hpp"
#include "spec/process_set.hpp"
#include "spec/random.hpp"

namespace hearsay {
namespace {

struct SetBesideItsModel {
  ProcessSet set;
  std::set<ProcessId> model;

  void change(const SetBesideItsModel& other, ProcessId process, std::uint64_t how) {
    if (how == 0) {
      *this = {};
    } else if (how == 1) {
      *this = other;
    } else if (how == 2) {
      set |= other.set;
      model.insert(other.model.begin(), other.model.end());
    } else if (how == 3) {
      set -= other.set;
      for (const ProcessId member : other.model) model.erase(member);
    } else if (how == 4) {
      set.erase(process);
      model.erase(process);
    } else {
      set.insert(process);
      model.insert(process);
    }
  }
};

TEST(ProcessSets, BehaveAsOrderedSetsWhereverTheirMembersLie) {
  Random random(derive_seed("sets", {}));
  for (const ProcessId spread : {3, 10, 20, 200}) {
    SetBesideItsModel a;
    SetBesideItsModel b;
    for (int step = 0; step < 3000; ++step, std::swap(a, b)) {
      const auto process = static_cast<ProcessId>(100 + 31 * random.below(spread));
      a.change(b, process, random.below(8));
      const std::vector<ProcessId> members(a.model.begin(), a.model.end());
      ASSERT_EQ(a.set.members(), members);
      ASSERT_EQ(a.set, ProcessSet(members));
      ASSERT_EQ(a.set.empty(), members.empty());
      ASSERT_EQ(a.set.contains(process), a.model.contains(process));
      ASSERT_EQ(a.set.includes(b.set), std::ranges::includes(a.model, b.model));
    }
  }
}

struct FewHashes {
  std::size_t operator()(int key) const { return key % 7; }
};

TEST(FlatMap, KeepsTheFirstValueOfEachKeyThoughHashesCollide) {
  FlatMap<int, int, FewHashes> map;
  for (const int keys : {300, 5, 40}) {
    for (int key = 0; key < keys; ++key) EXPECT_EQ(map.try_add(key, keys + key), keys + key);
    for (int key = 0; key < keys; ++key) EXPECT_EQ(map.try_add(key, -1), keys + key);
    EXPECT_EQ(map.find(keys), nullptr);
    map.clear();
  }
}

}  // namespace
}  // namespace hearsay
