#include "espalier/core/engine/engine.h"

#include <numeric>
#include <random>
#include <set>

#include "gtest/gtest.h"

namespace espalier::internal {
namespace {

using Positions = std::vector<std::uint32_t>;

// Keeps what it was told at each run.
class Listener final : public Propagator {
 public:
  explicit Listener(std::vector<VarId> scope) : Propagator(std::move(scope), Cost::kCostly) {}

  Outcome Propagate(Engine& /*engine*/, Changes changes) override {
    Positions& told = runs.emplace_back();
    changes.ForEach([&](std::uint32_t position) { told.push_back(position); });
    return outcome;
  }

  std::vector<Positions> runs;
  Outcome outcome = Outcome::kFixpoint;
};

TEST(Engine, TellsEachChangeOnceAndInOrderWhateverTheArity) {
  for (const std::uint32_t arity : {0, 1, 63, 64, 65, 128, 4095, 4096, 4097, 10'000}) {
    SCOPED_TRACE(arity);
    Engine engine(std::vector(arity, Domain::Range(0, 2)));
    Positions all(arity);
    std::iota(all.begin(), all.end(), 0);
    Listener& first = engine.Add(std::make_unique<Listener>(all));
    Listener& second = engine.Add(std::make_unique<Listener>(all));
    ASSERT_TRUE(engine.Propagate());
    EXPECT_EQ(second.runs, std::vector<Positions>{all});

    std::mt19937 random(arity);
    for (int round = 0; round < 30 && arity > 0; ++round) {
      engine.PushLevel();
      std::set<std::uint32_t> changed;
      for (int i = 0; i < 5; ++i) {
        const VarId var = i == 0 && round % 2 == 0 ? arity - 1 : random() % arity;
        engine.domains().Remove(var, i % 2);
        changed.insert(var);
      }
      // What the second was to hear in a failed round must not reach it in the next.
      const bool fails = round % 3 == 0;
      first.outcome = fails ? Outcome::kFailed : Outcome::kFixpoint;
      second.runs.clear();
      EXPECT_EQ(engine.Propagate(), !fails);
      EXPECT_EQ(second.runs, std::vector(fails ? 0 : 1, Positions(changed.begin(), changed.end())));
      engine.PopLevel();
    }
  }
}

}  // namespace
}  // namespace espalier::internal
