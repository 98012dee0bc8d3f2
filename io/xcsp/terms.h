// Reads what stands inside the parts of a constraint: lists, matrices, expressions, conditions.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

#include "espalier/diagrams/model.h"
#include "espalier/io/text/scanner.h"
#include "espalier/io/xcsp/document.h"
#include "espalier/io/xcsp/sorts.h"
#include "espalier/io/xcsp/variables.h"

namespace espalier::internal::xcsp {

using Matrix = std::vector<Terms>;  // by row

// What %0, %1 and so on stand for. %... stands for those from `rest` on.
struct Arguments {
  TermsWithSorts given;
  std::size_t rest = 0;
};

// One item of <occurs>: a term, or a range.
struct Occurrence {
  std::optional<Expr> term;
  Interval range = {};
};

// All terms have to be integers, unless a `sort` is given, which is then used as in CheckSort.
class TermReader {
 public:
  TermReader(const Document& document, const Variables& variables, const Model& model,
             const Arguments& arguments)
      : document_(document), variables_(variables), model_(model), arguments_(arguments) {}

  const Document& document() const { return document_; }

  // Of any sorts.
  absl::StatusOr<TermsWithSorts> MixedList(Element element) const;
  absl::StatusOr<Terms> List(Element element, Sort* sort = nullptr) const;
  // The list in the child of that name, which has to be there.
  absl::StatusOr<Terms> List(Element parent, const char* child, Sort* sort = nullptr) const;
  // The child <list>, or the element's own text in the short form.
  absl::StatusOr<Terms> ListOrText(Element element, Sort* sort = nullptr) const;
  absl::StatusOr<Expr> Single(Element element, Sort* sort = nullptr) const;
  // The child <list>, which has to be variables, and at least one. They may be of any sorts.
  absl::StatusOr<std::vector<Var>> Scope(Element parent) const;
  // Rows in parentheses, or a reference with two ranges. All rows have the same length.
  absl::StatusOr<Matrix> Rows(Element element, Sort* sort = nullptr) const;
  absl::StatusOr<std::vector<Occurrence>> Occurrences(Element element) const;
  // That `value`, which is of `sort`, meets the child <condition>.
  absl::StatusOr<Expr> Condition(Element parent, const Expr& value,
                                 Sort sort = Sort::kInteger) const;

 private:
  // These leave the scanner at an error, which has no place yet.
  absl::Status Append(Scanner& scanner, int depth, TermsWithSorts& list) const;
  absl::Status AppendNumber(Scanner& scanner, TermsWithSorts& list) const;
  absl::Status AppendArgument(Scanner& scanner, TermsWithSorts& list) const;
  absl::StatusOr<Shape> AppendVariables(std::string_view id, Scanner& scanner,
                                        TermsWithSorts& list) const;
  absl::Status AppendCall(std::string_view name, Scanner& scanner, int depth,
                          TermsWithSorts& list) const;
  absl::Status AppendUntil(char closer, Scanner& scanner, int depth, TermsWithSorts& list) const;
  // The sort of the result, if those of the operands suit the operator.
  absl::StatusOr<Sort> CheckOperands(std::string_view name, const TermsWithSorts& operands) const;
  // `operand` holds one term.
  absl::StatusOr<Expr> SetTest(const TermsWithSorts& operand, bool member, Scanner& scanner,
                               int depth) const;
  absl::StatusOr<Expr> ScanCondition(Scanner& scanner, TermsWithSorts operands) const;
  absl::StatusOr<Matrix> ScanRows(Scanner& scanner, Sort* sort) const;

  const Document& document_;
  const Variables& variables_;
  const Model& model_;
  const Arguments& arguments_;
};

}  // namespace espalier::internal::xcsp
