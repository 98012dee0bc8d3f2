#include "espalier/diagrams/model/evaluate.h"

#include <algorithm>
#include <limits>

#include "absl/container/inlined_vector.h"
#include "absl/numeric/int128.h"

namespace espalier::internal {
namespace {

using Op = Expr::Op;

std::optional<Value> IfItFits(absl::int128 number) {
  if (number < std::numeric_limits<Value>::min() || number > std::numeric_limits<Value>::max()) {
    return std::nullopt;
  }
  return static_cast<Value>(number);
}

std::optional<Value> Power(Value base, Value exponent) {
  if (exponent < 0) return std::nullopt;
  if (base >= -1 && base <= 1 && exponent > 2) exponent = 2 - exponent % 2;
  std::optional<Value> power = 1;
  for (; exponent > 0 && power; --exponent) power = IfItFits(absl::int128(*power) * base);
  return power;
}

// For the operators that need all their operands to be defined.
std::optional<Value> Calculate(const Expr& expr, absl::Span<Value> operands) {
  const absl::int128 a = operands.empty() ? 0 : operands.front();
  const absl::int128 b = operands.empty() ? 0 : operands.back();
  switch (expr.op()) {
    case Op::kNegate:
      return IfItFits(-a);
    case Op::kAbs:
      return IfItFits(a < 0 ? -a : a);
    case Op::kAdd: {
      absl::int128 sum = 0;
      for (const Value operand : operands) sum += operand;
      return IfItFits(sum);
    }
    case Op::kSubtract:
      return IfItFits(a - b);
    case Op::kMultiply:
      return IfItFits(a * b);
    case Op::kDivide:
      return b == 0 ? std::nullopt : IfItFits(a / b);
    case Op::kModulo:
      return b == 0 ? std::nullopt : IfItFits(a % b);
    case Op::kPower:
      return Power(operands[0], operands[1]);
    case Op::kMin:
      return *std::min_element(operands.begin(), operands.end());
    case Op::kMax:
      return *std::max_element(operands.begin(), operands.end());
    case Op::kDistinctCount:
      std::sort(operands.begin(), operands.end());
      return std::unique(operands.begin(), operands.end()) - operands.begin();
    case Op::kEqual:
      return a == b;
    case Op::kNotEqual:
      return a != b;
    case Op::kLess:
      return a < b;
    case Op::kLessEqual:
      return a <= b;
    default:
      return expr.set().Contains(operands[0]);
  }
}

}  // namespace

std::optional<Value> Evaluate(const Expr& expr, absl::Span<const Value> values) {
  const absl::Span<const Expr> operands = expr.operands();
  const auto holds = [&](const Expr& condition) { return Holds(condition, values); };
  switch (expr.op()) {
    case Op::kConstant:
      return expr.constant();
    case Op::kVariable:
      return values[expr.var().index];
    case Op::kIfThenElse:
      return Evaluate(operands[holds(operands[0]) ? 1 : 2], values);
    case Op::kElement: {
      const Value index = Evaluate(operands[0], values).value_or(-1);
      if (index < 0 || index >= static_cast<Value>(operands.size()) - 1) return std::nullopt;
      return Evaluate(operands[index + 1], values);
    }
    case Op::kNot:
      return !holds(operands[0]);
    case Op::kAnd:
      return std::all_of(operands.begin(), operands.end(), holds);
    case Op::kOr:
      return std::any_of(operands.begin(), operands.end(), holds);
    case Op::kXor:
      return std::count_if(operands.begin(), operands.end(), holds) % 2;
    default:
      break;
  }
  absl::InlinedVector<Value, 4> numbers;
  for (const Expr& operand : operands) {
    const std::optional<Value> number = Evaluate(operand, values);
    if (!number) return expr.is_condition() ? std::optional<Value>(0) : std::nullopt;
    numbers.push_back(*number);
  }
  return Calculate(expr, absl::MakeSpan(numbers));
}

std::uint64_t WrittenSize(const Expr& expr) {
  std::uint64_t size = 1;
  for (const Expr& operand : expr.operands()) size += WrittenSize(operand);
  return size;
}

}  // namespace espalier::internal
