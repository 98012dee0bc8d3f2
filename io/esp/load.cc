#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "espalier/core/support/status_macros.h"
#include "espalier/core/support/watchdog.h"
#include "espalier/io/compiled_file.h"
#include "espalier/io/esp/bytes.h"
#include "espalier/io/esp/format.h"
#include "espalier/io/esp/load_diagram.h"
#include "espalier/io/text/source.h"

namespace espalier {
namespace internal {
namespace {

class EspLoader {
 public:
  EspLoader(std::string_view body, const Limits& limits) : in_(body), watchdog_(limits) {}

  absl::StatusOr<Model> Load() && {
    LoadSymbols();
    LoadVariables();
    LoadCosts();
    LoadObjective();
    ESPALIER_RETURN_IF_ERROR(watchdog_.status());
    ESPALIER_RETURN_IF_ERROR(in_.status());
    ESPALIER_ASSIGN_OR_RETURN(DiagramConstraint constraint, LoadDiagram(in_, model_, watchdog_));
    ESPALIER_RETURN_IF_ERROR(model_.Post(std::move(constraint)));
    return std::move(model_);
  }

 private:
  bool GoesOn() { return in_.ok() && !watchdog_.Expired(); }
  Var LoadVar() { return {static_cast<int>(in_.Below(model_.variables().size(), "variable"))}; }
  void Require(const absl::Status& status) {
    if (!status.ok()) in_.Fail(std::string{status.message()});
  }

  void LoadSymbols() {
    const auto count = static_cast<Value>(in_.Count());
    for (Value number = 0; number < count && GoesOn(); ++number) {
      const std::string symbol = in_.Text();
      if (model_.Symbol(symbol) != number) in_.Fail("the symbol '" + symbol + "' comes twice");
    }
  }

  void LoadVariables() {
    const Domain symbols = Domain::Range(0, std::ssize(model_.symbols()) - 1);
    for (std::size_t left = in_.Count(); left > 0 && GoesOn(); --left) {
      Variable variable;
      variable.name = in_.Text();
      variable.alias = in_.Text();
      variable.symbolic = in_.Below(2, "type of variable") == 1;
      variable.domain = in_.Set();
      if (variable.symbolic && variable.domain.Intersect(symbols) != variable.domain) {
        in_.Fail(variable.name + " has a value that is no symbol");
      }
      model_.AddVariable(std::move(variable));
    }
  }

  void LoadCosts() {
    for (std::size_t left = in_.Count(); left > 0 && GoesOn(); --left) {
      Require(model_.AddCost({LoadVar(), in_.Signed(), in_.Signed()}));
    }
  }

  void LoadObjective() {
    const std::uint64_t direction = in_.Below(3, "direction of an objective");
    if (direction != 0) Require(model_.SetObjective({LoadExpr(0), direction == 2}));
  }

  Expr LoadExpr(int depth) {
    if (depth > Expr::kMaxDepth) in_.Fail("the objective is nested too deep");
    const Expr::Op op = kEspOperators[in_.Below(std::size(kEspOperators), "operator")];
    if (op == Expr::Op::kConstant) return in_.Signed();
    if (op == Expr::Op::kVariable) return LoadVar();
    if (op == Expr::Op::kIn) {
      Domain set = in_.Set();
      return In(LoadExpr(depth + 1), std::move(set));
    }
    std::vector<Expr> operands;
    for (std::size_t left = in_.Count(); left > 0 && GoesOn(); --left) {
      operands.push_back(LoadExpr(depth + 1));
    }
    return {op, std::move(operands)};
  }

  ByteReader in_;
  Watchdog watchdog_;
  Model model_;
};

absl::StatusOr<Model> LoadEsp(std::string_view bytes, const Limits& limits) {
  ESPALIER_ASSIGN_OR_RETURN(const std::string_view body, UnframeEsp(bytes));
  return EspLoader(body, limits).Load();
}

}  // namespace
}  // namespace internal

absl::StatusOr<Model> ParseCompiled(std::string_view bytes, std::string_view name,
                                    const Limits& limits) {
  absl::StatusOr<Model> model = internal::LoadEsp(bytes, limits);
  if (model.ok()) return model;
  return internal::WithPlace(std::string(name), model.status());
}

}  // namespace espalier
