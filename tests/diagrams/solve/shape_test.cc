// What the solver chooses from the shape of a constraint.
#include <algorithm>
#include <random>
#include <set>

#include "espalier/diagrams/solver.h"
#include "tests/support/status.h"

namespace espalier {
namespace {

using Row = std::vector<Value>;

std::vector<Var> DeclareRange(Model& model, int count, Value max) {
  std::vector<Var> variables(count);
  for (Var& var : variables) var = model.AddVariable("", Domain::Range(0, max));
  return variables;
}

std::shared_ptr<const Table> TableWith(const std::set<Row>& rows) {
  auto table = std::make_shared<Table>(static_cast<int>(rows.begin()->size()));
  for (const Row& row : rows) {
    for (const Value value : row) table->Add(value);
  }
  return table;
}

std::set<Row> RandomRows() {
  std::mt19937 random(1);
  std::set<Row> rows;
  while (rows.size() < 600) {
    Row row(4);
    for (Value& value : row) value = static_cast<Value>(random() % 6);
    rows.insert(row);
  }
  return rows;
}

std::vector<int> LayersOf(const Solver& solver, int index) {
  std::vector<int> layers;
  for (const Var var : solver.diagram(index).scope) layers.push_back(var.index);
  return layers;
}

TEST(TableOrder, ColumnsWithoutStructureTakeTheOrderOfDeclaration) {
  Model model;
  const auto v = DeclareRange(model, 4, 5);
  const std::set<Row> rows = RandomRows();
  ASSERT_OK(model.Post(TableConstraint{{v[2], v[0], v[3], v[1]}, TableWith(rows)}));
  Solver solver = test::Must(Solver::Create(model));
  EXPECT_EQ(LayersOf(solver, 0), (std::vector{0, 1, 2, 3}));

  std::set<Row> found;
  const auto keep = [&](absl::Span<const Value> x) {
    return found.insert({x[2], x[0], x[3], x[1]}).second;
  };
  solver.Solve({.all = true, .on_solution = keep});
  EXPECT_EQ(found, rows);
}

TEST(TableOrder, AWellChosenOrderIsKept) {
  Model model;
  const auto v = DeclareRange(model, 4, 29);
  std::set<Row> pairs;
  for (Value i = 0; i < 900; ++i) pairs.insert({i / 30, i / 30, i % 30, i % 30});
  ASSERT_OK(model.Post(TableConstraint{{v[0], v[2], v[1], v[3]}, TableWith(pairs)}));
  EXPECT_EQ(LayersOf(test::Must(Solver::Create(model)), 0), (std::vector{0, 2, 1, 3}));
}

TEST(TableOrder, ASharedTableStaysOneDiagram) {
  Model model;
  const auto v = DeclareRange(model, 5, 5);
  const auto table = TableWith(RandomRows());
  ASSERT_OK(model.Post(TableConstraint{{v[3], v[2], v[1], v[0]}, table}));
  ASSERT_OK(model.Post(TableConstraint{{v[1], v[4], v[2], v[3]}, table}));
  const Solver solver = test::Must(Solver::Create(model, {.merge_edges = 0}));
  EXPECT_EQ(LayersOf(solver, 0), (std::vector{3, 2, 1, 0}));
  EXPECT_EQ(&internal::DataOf(solver.diagram(0).diagram),
            &internal::DataOf(solver.diagram(1).diagram));
}

std::ptrdiff_t AndNodesFor(const std::set<Row>& rows) {
  Model model;
  EXPECT_OK(model.Post(TableConstraint{DeclareRange(model, 4, 5), TableWith(rows)}));
  Solver solver = test::Must(Solver::Create(model, {.diagrams = {.kind = Kind::kAomdd}}));
  return std::ranges::count_if(solver.Inspect(0).nodes, &LiveDiagram::Node::is_and);
}

TEST(AndNodes, AreKeptWhereTheySaveWork) {
  std::set<Row> interleaved;  // x0 = x2 and x1 = x3
  for (Value i = 0; i < 36; ++i) interleaved.insert({i / 6, i % 6, i / 6, i % 6});
  EXPECT_EQ(AndNodesFor(interleaved), 1);
  // Below the root every value is forced, and could be a part of its own.
  EXPECT_EQ(AndNodesFor({{0, 1, 2, 3}, {1, 2, 3, 4}, {2, 3, 4, 5}}), 0);
}

TEST(Kinds, IntervalsOverADomainWithGapsAreCountedByItsValues) {
  const auto kind_for = [](Value count) {
    Row even(count);
    for (Value i = 0; i < count; ++i) even[i] = 1000 * i;
    Model model;
    const Var x = model.AddVariable("x", Domain::FromValues(even));
    const Var y = model.AddVariable("y", Domain::FromValues(even));
    EXPECT_OK(model.Post(x <= y));
    return test::Must(Solver::Create(model)).diagram(0).diagram.kind();
  };
  EXPECT_EQ(kind_for(3), Kind::kRomdd);
  EXPECT_EQ(kind_for(100), Kind::kCase);
}

}  // namespace
}  // namespace espalier
