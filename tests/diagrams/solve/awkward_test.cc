// Inputs that other tools have got wrong, under every kind.
#include "espalier/diagrams/solver.h"
#include "tests/support/status.h"

namespace espalier {
namespace {

using Tuples = std::vector<std::vector<Value>>;

class Awkward : public testing::TestWithParam<std::optional<Kind>> {
 protected:
  std::vector<Var> Declare(int count, const Domain& domain) {
    std::vector<Var> variables(count);
    for (Var& var : variables) var = model_.AddVariable("", domain);
    return variables;
  }
  Solver Create() {
    return test::Must(Solver::Create(model_, {.diagrams = {.kind = GetParam()}, .merge_edges = 0}));
  }
  Tuples Solutions() {
    Tuples found;
    const auto keep = [&](absl::Span<const Value> solution) {
      found.emplace_back(solution.begin(), solution.end());
      return true;
    };
    Create().Solve({.strategy = Strategy::kLex, .all = true, .on_solution = keep});
    return found;
  }

  Model model_;
};
INSTANTIATE_TEST_SUITE_P(EveryKind, Awkward,
                         testing::Values(std::nullopt, Kind::kRomdd, Kind::kAomdd, Kind::kCase));

Table TableOf(const std::vector<std::vector<Domain>>& rows, Table::Rows meaning) {
  Table table(static_cast<int>(rows.front().size()), meaning);
  for (const auto& row : rows) {
    for (const Domain& cell : row) table.Add(cell);
  }
  return table;
}

TEST_P(Awkward, AVariableTwiceInAScopeIsFolded) {
  const auto v = Declare(2, {0, 1, 2});
  ASSERT_OK(model_.Post({v[0], v[1], v[0]}, Table({{0, 1, 2}, {2, 1, 0}, {1, 2, 1}})));
  EXPECT_EQ(Create().domain(v[0]), Domain{1});
  EXPECT_EQ(Solutions(), (Tuples{{1, 2}}));
}

TEST_P(Awkward, TwoTablesOnOneScope) {
  const auto v = Declare(2, Domain::Range(0, 9));
  ASSERT_OK(model_.Post(v, Table({{3, 5}, {4, 6}})));
  ASSERT_OK(model_.Post(v, Table({{4, 5}, {7, 6}})));
  EXPECT_EQ(Solutions(), Tuples());
}

TEST_P(Awkward, EmptyTables) {
  const auto v = Declare(2, {0, 1, 2});
  ASSERT_OK(model_.Post(v, Table(2, Table::Rows::kForbidden)));
  EXPECT_EQ(Solutions().size(), 9);
  ASSERT_OK(model_.Post(v, Table(2)));
  EXPECT_EQ(Solutions(), Tuples());
}

TEST_P(Awkward, RowsOutsideTheDomains) {
  ASSERT_OK(model_.Post(Declare(2, {1, 2}), Table({{1, 2}, {2, 9}, {-4, 1}})));
  EXPECT_EQ(Solutions(), (Tuples{{1, 2}}));
}

TEST_P(Awkward, StarsInConflicts) {
  const Domain any = Domain::All();
  ASSERT_OK(model_.Post(Declare(3, {0, 1, 2}),
                        TableOf({{{1}, any, any}, {any, any, {0}}}, Table::Rows::kForbidden)));
  EXPECT_EQ(Solutions().size(), 12);
}

TEST_P(Awkward, RangeCells) {
  ASSERT_OK(model_.Post({Declare(1, {0, 1})[0], Declare(1, Domain::Range(0, 9))[0]},
                        TableOf({{{0}, {3, 4, 5}}, {{1}, {8, 9}}}, Table::Rows::kAllowed)));
  EXPECT_EQ(Solutions().size(), 5);
}

TEST_P(Awkward, HugeSparseDomains) {
  constexpr Value kBillion = 1'000'000'000;
  ASSERT_OK(
      model_.Post(Declare(2, Domain::Range(0, kBillion)), Table({{0, kBillion}, {kBillion, 7}})));
  EXPECT_EQ(Solutions(), (Tuples{{0, kBillion}, {kBillion, 7}}));
}

TEST_P(Awkward, ANonDeterministicAutomatonCountsWordsAndNotPaths) {
  const Automaton two_ones = {
      0, {{0, 0, 0}, {0, 1, 0}, {0, 1, 1}, {1, 1, 2}, {2, 0, 2}, {2, 1, 2}}, {2}};
  ASSERT_OK(model_.Post(Declare(3, {0, 1}), two_ones));
  EXPECT_EQ(Solutions(), (Tuples{{0, 1, 1}, {1, 1, 0}, {1, 1, 1}}));
}

TEST_P(Awkward, OverlappingLabels) {
  const Automaton mdd = {
      0, {{0, 0, 1}, {0, 1, 1}, {0, 1, 2}, {0, 2, 2}, {1, 5, 3}, {2, 5, 3}, {2, 6, 3}}, {3}};
  ASSERT_OK(model_.Post(Declare(2, Domain::Range(0, 6)), mdd));
  EXPECT_EQ(Solutions().size(), 5);
}

TEST_P(Awkward, AnUnreachableFinalState) {
  ASSERT_OK(model_.Post(Declare(2, {0, 1}), Automaton{0, {{0, 0, 0}, {1, 1, 1}}, {1}}));
  EXPECT_EQ(Solutions(), Tuples());
}

TEST_P(Awkward, EdgesInAnyOrderWithLabelsOutsideTheDomain) {
  ASSERT_OK(model_.Post(Declare(2, {0, 1}), Automaton{0, {{1, 1, 2}, {1, 8, 2}, {0, 0, 1}}, {2}}));
  EXPECT_EQ(Solutions(), (Tuples{{0, 1}}));
}

TEST_P(Awkward, NegativeAndLargeSymbols) {
  ASSERT_OK(model_.Post(Declare(2, {-3, 70000}), Automaton{0, {{0, -3, 1}, {1, 70000, 2}}, {2}}));
  EXPECT_EQ(Solutions(), (Tuples{{-3, 70000}}));
}

TEST_P(Awkward, ManyPathsAreOneNode) {
  ASSERT_OK(model_.Post(Declare(60, {0, 1}), Automaton{0, {{0, 0, 0}, {0, 1, 0}}, {0}}));
  EXPECT_LE(Create().LiveSize().nodes, 1);
  EXPECT_EQ(Create().domain({59}), (Domain{0, 1}));
}

TEST_P(Awkward, GreatDepth) {
  ASSERT_OK(model_.Post(Declare(200'000, {0, 1}), Automaton{0, {{0, 1, 0}}, {0}}));
  EXPECT_EQ(Solutions(), Tuples(1, std::vector<Value>(200'000, 1)));
}

TEST_P(Awkward, EqualConstraintsShareOneDiagram) {
  const Table rows = {{0, 1, 2}, {2, 0, 1}, {1, 1, 0}};
  ASSERT_OK(model_.Post(Declare(3, {0, 1, 2}), rows));
  ASSERT_OK(model_.Post(Declare(3, {0, 1, 2}), rows));
  const Solver solver = Create();
  EXPECT_EQ(&internal::DataOf(solver.diagram(0).diagram),
            &internal::DataOf(solver.diagram(1).diagram));
}

}  // namespace
}  // namespace espalier
