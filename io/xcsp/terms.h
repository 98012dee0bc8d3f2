// Reads what stands inside the parts of a constraint: lists, matrices, expressions, conditions.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

#include "espalier/diagrams/model.h"
#include "espalier/io/text/scanner.h"
#include "espalier/io/xcsp/document.h"
#include "espalier/io/xcsp/variables.h"

namespace espalier::internal::xcsp {

using Matrix = std::vector<Terms>;  // by row

// What %0, %1 and so on stand for. %... stands for those from `rest` on.
struct Arguments {
  Terms terms;
  std::size_t rest = 0;
};

// One item of <occurs>: a term, or a range.
struct Occurrence {
  std::optional<Expr> term;
  Interval range = {};
};

class TermReader {
 public:
  TermReader(const Document& document, const Variables& variables, const Model& model,
             const Arguments& arguments)
      : document_(document), variables_(variables), model_(model), arguments_(arguments) {}

  const Document& document() const { return document_; }

  absl::StatusOr<Terms> List(Element element) const;
  // The list in the child of that name, which has to be there.
  absl::StatusOr<Terms> List(Element parent, const char* child) const;
  // The child <list>, or the element's own text in the short form.
  absl::StatusOr<Terms> ListOrText(Element element) const;
  absl::StatusOr<Expr> Single(Element element) const;
  // The child <list>, which has to be variables, and at least one.
  absl::StatusOr<std::vector<Var>> Scope(Element parent) const;
  // Rows in parentheses, or a reference with two ranges. All rows have the same length.
  absl::StatusOr<Matrix> Rows(Element element) const;
  absl::StatusOr<std::vector<Occurrence>> Occurrences(Element element) const;
  // That `value` meets the child <condition>.
  absl::StatusOr<Expr> Condition(Element parent, const Expr& value) const;

 private:
  // These leave the scanner at an error, which has no place yet.
  absl::Status Append(Scanner& scanner, int depth, Terms& terms) const;
  absl::Status AppendNumber(Scanner& scanner, Terms& terms) const;
  absl::Status AppendArgument(Scanner& scanner, Terms& terms) const;
  // Gives whether any of them was written as an integer.
  absl::StatusOr<bool> AppendUntil(char closer, Scanner& scanner, int depth, Terms& terms) const;
  absl::Status CheckSymbols(std::string_view name, const Terms& operands, bool has_integer) const;
  absl::StatusOr<Expr> Call(std::string_view name, Scanner& scanner, int depth) const;
  absl::StatusOr<Expr> SetTest(const Expr& value, bool member, Scanner& scanner, int depth) const;
  absl::StatusOr<Expr> ScanCondition(Scanner& scanner, const Expr& value) const;
  absl::StatusOr<Matrix> ScanRows(Scanner& scanner) const;

  const Document& document_;
  const Variables& variables_;
  const Model& model_;
  const Arguments& arguments_;
};

}  // namespace espalier::internal::xcsp
