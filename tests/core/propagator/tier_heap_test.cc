#include "espalier/core/propagator/tier_heap.h"

#include <random>
#include <set>

#include "gtest/gtest.h"

namespace espalier::internal {
namespace {

TEST(TierHeap, GivesTheHighestWhateverIsPushedMeanwhile) {
  std::mt19937 random(1);
  for (const TierId count : {1, 64, 65, 300}) {
    TierHeap heap(count);
    for (int round = 0; round < 200; ++round) {
      std::set<TierId> expected;
      const auto push = [&](TierId tier) {
        heap.Push(tier);
        expected.insert(tier);
      };
      for (int i = 0; i < 4; ++i) push(random() % count);
      bool stopped = false;
      heap.Drain([&](TierId tier) {
        EXPECT_TRUE(!expected.empty() && tier == *expected.rbegin()) << tier;
        expected.erase(tier);
        if (tier > 0 && random() % 2 == 0) push(tier - 1);
        if (random() % 4 == 0) push(random() % count);
        stopped = random() % 30 == 0;
        return !stopped;
      });
      EXPECT_TRUE(stopped || expected.empty());
      heap.Clear();
    }
  }
}

}  // namespace
}  // namespace espalier::internal
