// The meaning of expressions, by direct evaluation.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/types/span.h"

#include "espalier/diagrams/expr.h"

namespace espalier::internal {

// The value under one value for each of the model's variables; nothing if it is undefined.
std::optional<Value> Evaluate(const Expr& expr, absl::Span<const Value> values);

// The operators, variables and constants that an evaluation may visit.
std::uint64_t WrittenSize(const Expr& expr);

inline bool Holds(const Expr& condition, absl::Span<const Value> values) {
  return Evaluate(condition, values).value_or(0) != 0;
}

}  // namespace espalier::internal
