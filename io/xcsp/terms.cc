#include "espalier/io/xcsp/terms.h"

#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/files/input_limits.h"
#include "espalier/io/xcsp/operators.h"

namespace espalier::internal::xcsp {
namespace {

// A value is repeated for each item of a set that is not constant.
constexpr int kDeepestValueInVariableSet = 4;

}  // namespace

absl::StatusOr<Terms> TermReader::List(Element element) const {
  Terms terms;
  for (Scanner scanner(document_.Text(element)); scanner.SkipBlanks();) {
    absl::Status status = Append(scanner, 0, terms);
    if (status.ok() && !scanner.done() && !IsBlank(scanner.Peek())) {
      status = scanner.Expected("a space");
    }
    if (!status.ok()) return document_.Locate(element, status, scanner.at());
  }
  return terms;
}

absl::StatusOr<Terms> TermReader::List(Element parent, const char* child) const {
  ESPALIER_ASSIGN_OR_RETURN(const Element element, document_.Require(parent, child));
  return List(element);
}

absl::StatusOr<Terms> TermReader::ListOrText(Element element) const {
  const bool short_form = !document_.Text(element).empty();
  return short_form ? List(element) : List(element, "list");
}

absl::StatusOr<Expr> TermReader::Single(Element element) const {
  ESPALIER_ASSIGN_OR_RETURN(const Terms terms, List(element));
  if (terms.size() == 1) return terms[0];
  return document_.Error(element,
                         absl::StrCat(TagOf(element), " needs one term, not ", terms.size()));
}

absl::StatusOr<std::vector<Var>> TermReader::Scope(Element parent) const {
  ESPALIER_ASSIGN_OR_RETURN(const Terms terms, List(parent, "list"));
  std::vector<Var> scope;
  scope.reserve(terms.size());
  for (const Expr& term : terms) {
    if (term.op() != Expr::Op::kVariable) {
      return document_.Error(parent, "the list of " + TagOf(parent) + " has to be variables");
    }
    scope.push_back(term.var());
  }
  if (scope.empty()) return document_.Error(parent, "the list of " + TagOf(parent) + " is empty");
  return scope;
}

absl::StatusOr<Matrix> TermReader::Rows(Element element) const {
  Scanner scanner(document_.Text(element));
  absl::StatusOr<Matrix> rows = ScanRows(scanner);
  if (rows.ok() && scanner.SkipBlanks()) rows = scanner.Expected("the end of " + TagOf(element));
  if (!rows.ok()) return document_.Locate(element, rows.status(), scanner.at());
  return rows;
}

absl::StatusOr<Matrix> TermReader::ScanRows(Scanner& scanner) const {
  Matrix rows;
  while (scanner.TakeAfterBlanks('(')) {
    ESPALIER_RETURN_IF_ERROR(AppendUntil(')', scanner, 0, rows.emplace_back()).status());
    if (rows.back().empty() || rows.back().size() != rows[0].size()) {
      return absl::InvalidArgumentError("the rows are empty or differ in length");
    }
  }
  if (!rows.empty()) return rows;
  if (!IsLetter(scanner.Peek())) return scanner.Expected("a matrix");
  Terms cells;
  const std::string_view id = scanner.TakeWord();
  ESPALIER_ASSIGN_OR_RETURN(const Shape shape, variables_.Select(id, scanner, cells));
  if (shape.size() != 2 || shape[0] * shape[1] != cells.size()) {
    return absl::InvalidArgumentError("a matrix needs two dimensions, and a variable in each cell");
  }
  for (auto row = cells.begin(); row != cells.end(); row += shape[1]) {
    rows.emplace_back(row, row + shape[1]);
  }
  return rows;
}

absl::StatusOr<std::vector<Occurrence>> TermReader::Occurrences(Element element) const {
  std::vector<Occurrence> items;
  for (Scanner scanner(document_.Text(element)); scanner.SkipBlanks();) {
    Scanner ahead = scanner;
    if (ahead.TakeInteger() && ahead.Take("..") && ahead.TakeInteger()) {
      items.push_back({std::nullopt, scanner.TakeInterval().value()});
      continue;
    }
    Terms terms;
    const absl::Status status = Append(scanner, 0, terms);
    if (!status.ok()) return document_.Locate(element, status, scanner.at());
    for (const Expr& term : terms) items.push_back({term});
  }
  return items;
}

absl::StatusOr<Expr> TermReader::Condition(Element parent, const Expr& value) const {
  ESPALIER_ASSIGN_OR_RETURN(const Element element, document_.Require(parent, "condition"));
  Scanner scanner(document_.Text(element));
  absl::StatusOr<Expr> condition = ScanCondition(scanner, value);
  if (condition.ok() && scanner.SkipBlanks()) condition = scanner.Expected("a single condition");
  if (!condition.ok()) return document_.Locate(element, condition.status(), scanner.at());
  return condition;
}

absl::StatusOr<Expr> TermReader::ScanCondition(Scanner& scanner, const Expr& value) const {
  if (!scanner.TakeAfterBlanks('(')) return scanner.Expected("a condition such as (le,10)");
  scanner.SkipBlanks();
  const std::string_view name = scanner.TakeWord();
  if (!IsOneOf(name, "lt le ge gt eq ne in notin")) {
    return NotSupported("the condition " + Quote(name));
  }
  if (!scanner.TakeAfterBlanks(',')) return scanner.Expected("','");
  if (IsOneOf(name, "in notin")) return SetTest(value, name == "in", scanner, 0);
  Terms operands = {value};
  ESPALIER_RETURN_IF_ERROR(AppendUntil(')', scanner, 0, operands).status());
  if (operands.size() != 2) return absl::InvalidArgumentError("a condition has one operand");
  return Apply(name, std::move(operands));
}

absl::Status TermReader::Append(Scanner& scanner, int depth, Terms& terms) const {
  if (depth > kMaxNesting) return NestedTooDeeply();
  const std::size_t before = terms.size();
  scanner.SkipBlanks();
  if (scanner.Take('%')) {
    ESPALIER_RETURN_IF_ERROR(AppendArgument(scanner, terms));
  } else if (!IsLetter(scanner.Peek())) {
    ESPALIER_RETURN_IF_ERROR(AppendNumber(scanner, terms));
  } else if (const std::string_view word = scanner.TakeWord(); scanner.Take('(')) {
    ESPALIER_ASSIGN_OR_RETURN(Expr call, Call(word, scanner, depth + 1));
    terms.push_back(std::move(call));
  } else if (scanner.Peek() != '[' && !variables_.Has(word) && model_.FindSymbol(word)) {
    terms.emplace_back(*model_.FindSymbol(word));
  } else {
    ESPALIER_RETURN_IF_ERROR(variables_.Select(word, scanner, terms).status());
  }
  if (terms.size() > kMaxVariables) {
    return absl::InvalidArgumentError(
        absl::StrCat("the list is longer than the limit of ", kMaxVariables));
  }
  return document_.watchdog().Check(1 + terms.size() - before);
}

// "3x4" is four threes.
absl::Status TermReader::AppendNumber(Scanner& scanner, Terms& terms) const {
  const std::optional<Value> value = scanner.TakeInteger();
  if (!value) return scanner.Expected("a variable, an integer or an expression");
  const Value times = scanner.Take('x') ? scanner.TakeInteger().value_or(0) : 1;
  if (times <= 0 || static_cast<std::size_t>(times) > kMaxVariables) {
    return absl::InvalidArgumentError(
        absl::StrCat("a value may be repeated from 1 to ", kMaxVariables, " times"));
  }
  terms.insert(terms.end(), times, Expr(*value));
  return absl::OkStatus();
}

absl::Status TermReader::AppendArgument(Scanner& scanner, Terms& terms) const {
  const Terms& given = arguments_.terms;
  if (given.empty()) return absl::InvalidArgumentError("'%' stands outside a group or a slide");
  if (scanner.Take("...")) {
    terms.insert(terms.end(), given.begin() + arguments_.rest, given.end());
    return absl::OkStatus();
  }
  const Value number = scanner.TakeInteger().value_or(-1);
  if (number < 0 || static_cast<std::size_t>(number) >= given.size()) {
    return absl::InvalidArgumentError("'%' has to be followed by the number of an argument");
  }
  terms.push_back(given[number]);
  return absl::OkStatus();
}

absl::StatusOr<bool> TermReader::AppendUntil(char closer, Scanner& scanner, int depth,
                                             Terms& terms) const {
  if (scanner.TakeAfterBlanks(closer)) return false;
  bool has_integer = false;
  do {
    scanner.SkipBlanks();
    has_integer |= scanner.Peek() != '%' && !IsLetter(scanner.Peek());
    ESPALIER_RETURN_IF_ERROR(Append(scanner, depth, terms));
  } while (scanner.TakeAfterBlanks(','));
  if (scanner.Take(closer)) return has_integer;
  return scanner.Expected(std::string("',' or '") + closer + "'");
}

// The numbers of symbols are the model's own, and must not be computed with or compared to others.
absl::Status TermReader::CheckSymbols(std::string_view name, const Terms& operands,
                                      bool has_integer) const {
  const Variable* symbolic = nullptr;
  for (const Expr& operand : operands) {
    if (operand.op() != Expr::Op::kVariable) continue;
    const Variable& variable = model_.variable(operand.var());
    if (variable.symbolic) symbolic = &variable;
    has_integer |= !variable.symbolic;
  }
  if (symbolic == nullptr || name == "if" || (IsOneOf(name, "eq ne in") && !has_integer)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(Quote(name), " takes the symbolic variable ",
                                                 Quote(symbolic->name), " for an integer"));
}

absl::StatusOr<Expr> TermReader::Call(std::string_view name, Scanner& scanner, int depth) const {
  Terms operands;
  if (name != "in" && name != "notin") {
    ESPALIER_ASSIGN_OR_RETURN(const bool has_integer, AppendUntil(')', scanner, depth, operands));
    ESPALIER_RETURN_IF_ERROR(CheckSymbols(name, operands, has_integer));
    return Apply(name, std::move(operands));
  }
  ESPALIER_RETURN_IF_ERROR(Append(scanner, depth, operands));
  if (operands.size() != 1 || !scanner.TakeAfterBlanks(',')) {
    return scanner.Expected("one value, ',' and a set");
  }
  return SetTest(operands[0], name == "in", scanner, depth);
}

// Reads a set or a range, and the ')' after it.
absl::StatusOr<Expr> TermReader::SetTest(const Expr& value, bool member, Scanner& scanner,
                                         int depth) const {
  scanner.SkipBlanks();
  Terms items;
  const std::optional<Interval> range = scanner.TakeInterval();
  bool has_integer = range.has_value();
  if (!range) {
    const bool braces = scanner.Take('{');
    if (!braces && !scanner.Take("set(")) return scanner.Expected("a set or a range");
    ESPALIER_ASSIGN_OR_RETURN(has_integer, AppendUntil(braces ? '}' : ')', scanner, depth, items));
  }
  ESPALIER_RETURN_IF_ERROR(CheckSymbols("in", {value}, has_integer));
  if (!scanner.TakeAfterBlanks(')')) return scanner.Expected("')'");
  if (range) {
    const Domain set = Domain::Range(range->lo, range->hi);
    return In(value, member ? set : set.Complement());
  }
  const Expr test = Membership(value, items, member);
  if (test.op() != Expr::Op::kIn && value.depth() > kDeepestValueInVariableSet) {
    return NotSupported("a deeply nested expression in a set of variables");
  }
  return test;
}

}  // namespace espalier::internal::xcsp
