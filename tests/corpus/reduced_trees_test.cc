// Dynamic reduction leaves the search trees as they are.
#include <string>

#include "espalier/diagrams/solver.h"
#include "espalier/io/read.h"
#include "tests/support/paths.h"
#include "tests/support/status.h"

namespace espalier {
namespace {

// Large trees take too long here; tools/bench/compare.py runs them under any mode.
TEST(ReducedTrees, KeepTheirFailuresAndSolutions) {
  SKIP_WITHOUT_CORPUS();
  constexpr Kind kKindsInTurn[] = {Kind::kRomdd, Kind::kAomdd, Kind::kCase};
  int runs = 0;
  for (const auto& row : test::ReadTsv(test::CorpusPath("xcsp/trees.tsv"))) {
    if (row.at("speed") == "yes" || std::stoull(row.at("failures")) > 10'000) continue;
    SCOPED_TRACE(row.at("file"));
    const Model model = test::Must(ReadModel({test::CorpusPath("xcsp/" + row.at("file"))}));
    for (const Reduce reduce : {Reduce::kUnique, Reduce::kFull}) {
      Solver solver = test::Must(Solver::Create(model, {{kKindsInTurn[runs++ % 3]}, reduce, 0}));
      const SearchResult result = solver.Solve({.strategy = Strategy::kLex,
                                                .all = true,
                                                .fail_limit = std::stoull(row.at("fail_limit"))});
      EXPECT_EQ(result.failures, std::stoull(row.at("failures")));
      EXPECT_EQ(result.solutions, std::stoull(row.at("solutions")));
    }
  }
  EXPECT_GT(runs, 0);
}

}  // namespace
}  // namespace espalier
