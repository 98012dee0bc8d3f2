// Integer and logical expressions over a model's variables.
#pragma once

#include <concepts>
#include <memory>
#include <vector>

#include "absl/types/span.h"

#include "espalier/core/domain.h"

namespace espalier {

// A variable of a Model, by its place in the order of declaration.
struct Var {
  int index;
};

// An immutable tree that is cheap to copy. A condition is 0 or 1 where a number is needed, and a
// number is true unless it is 0.
//
// Overflow of 64 bits, division by zero, a negative exponent and an index out of range make a
// number undefined. The nearest comparison or membership test around it is then false, and so is
// the number itself where it is used as a condition. A branch that is not taken does not matter.
class Expr {
 public:
  enum class Op {
    kConstant,
    kVariable,
    // Numbers.
    kNegate,
    kAbs,
    kAdd,       // any number of operands; only the total has to fit 64 bits
    kSubtract,  // two
    kMultiply,  // two
    kDivide,    // rounds towards zero
    kModulo,    // has the sign of the dividend
    kPower,
    kMin,            // one or more
    kMax,            // one or more
    kIfThenElse,     // condition, then, else
    kElement,        // an index from 0, then the items
    kDistinctCount,  // how many different values the operands have
    // Conditions.
    kEqual,
    kNotEqual,
    kLess,
    kLessEqual,
    kIn,  // one operand, and set()
    kNot,
    kAnd,  // any number of operands
    kOr,   // any number
    kXor,  // any number: whether an odd number of them hold
  };

  // Model::Post refuses deeper expressions, so that code which walks one may recurse.
  static constexpr int kMaxDepth = 1000;

  Expr(Var var);  // NOLINT(google-explicit-constructor)
  template <std::integral Integer>
  Expr(Integer value)  // NOLINT(google-explicit-constructor)
      : Expr(Constant(static_cast<Value>(value))) {}
  // Any operator but kConstant, kVariable and kIn. Model::Post checks the number of operands.
  Expr(Op op, std::vector<Expr> operands);

  Op op() const;
  absl::Span<const Expr> operands() const;
  Value constant() const;     // of kConstant
  Var var() const;            // of kVariable
  const Domain& set() const;  // of kIn
  int depth() const;
  bool is_condition() const { return op() >= Op::kEqual; }

 private:
  struct Node;
  friend Expr In(Expr value, Domain set);

  explicit Expr(std::shared_ptr<const Node> node) : node_(std::move(node)) {}
  static Expr Constant(Value value);

  std::shared_ptr<const Node> node_;
};

Expr operator-(Expr a);
Expr operator+(Expr a, Expr b);
Expr operator-(Expr a, Expr b);
Expr operator*(Expr a, Expr b);
Expr operator/(Expr a, Expr b);
Expr operator%(Expr a, Expr b);
Expr operator==(Expr a, Expr b);
Expr operator!=(Expr a, Expr b);
Expr operator<(Expr a, Expr b);
Expr operator<=(Expr a, Expr b);
Expr operator>(Expr a, Expr b);
Expr operator>=(Expr a, Expr b);
Expr operator!(Expr a);
Expr operator&&(Expr a, Expr b);
Expr operator||(Expr a, Expr b);
Expr Implies(Expr a, Expr b);
Expr Iff(Expr a, Expr b);
Expr In(Expr value, Domain set);
Expr IfThenElse(Expr condition, Expr then, Expr otherwise);
Expr Abs(Expr a);
// These three take linear time, where a loop over +, && or || would take quadratic time.
Expr Sum(std::vector<Expr> terms);
Expr AllOf(std::vector<Expr> conditions);
Expr AnyOf(std::vector<Expr> conditions);

}  // namespace espalier
