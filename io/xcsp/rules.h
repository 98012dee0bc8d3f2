// The XCSP3 constraints and objectives that become expressions.
#pragma once

#include "absl/status/statusor.h"

#include "espalier/diagrams/model.h"
#include "espalier/io/xcsp/document.h"
#include "espalier/io/xcsp/terms.h"

namespace espalier::internal::xcsp {

// Posts one Rule for each natural conjunct of a constraint.
class RuleReader {
 public:
  RuleReader(const TermReader& terms, Model& model)
      : document_(terms.document()), terms_(terms), model_(model) {}

  // In rules.cc: constraints on a number that a list gives.
  absl::Status PostIntension(Element intension);
  absl::Status PostSum(Element sum);
  absl::Status PostCount(Element count);
  absl::Status PostCardinality(Element cardinality);
  absl::Status PostElement(Element element);
  // Of a <minimum> or a <maximum>.
  absl::Status PostExtremum(Element extremum);
  // Of a <minimize> or a <maximize>.
  absl::Status SetObjective(Element objective);

  // In comparisons.cc: constraints that compare items or lists with each other.
  absl::Status PostOrdered(Element ordered);
  absl::Status PostLex(Element lex);
  absl::Status PostAllDifferent(Element all_different);

 private:
  absl::Status Post(Element element, Expr condition);
  absl::Status PostCondition(Element element, const Expr& value);
  absl::Status CheckLength(Element part, std::size_t found, std::size_t needed) const;
  // The list, times its <coeffs> if it has any.
  absl::StatusOr<Terms> WeightedList(Element element, Sort* sort = nullptr) const;
  absl::StatusOr<Expr> ItemOfMatrix(Element element, Sort* sort) const;
  absl::StatusOr<Expr> IndexFromZero(const Expr& index, Element list, const char* start) const;
  // Two or more <list> children of the same length.
  absl::StatusOr<Matrix> Lists(Element element, Sort* sort = nullptr) const;
  absl::Status PostDifferentLists(Element all_different);

  const Document& document_;
  const TermReader& terms_;
  Model& model_;
};

}  // namespace espalier::internal::xcsp
