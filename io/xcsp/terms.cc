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

absl::StatusOr<TermsWithSorts> TermReader::MixedList(Element element) const {
  TermsWithSorts list;
  for (Scanner scanner(document_.Text(element)); scanner.SkipBlanks();) {
    absl::Status status = Append(scanner, 0, list);
    if (status.ok() && !scanner.done() && !IsBlank(scanner.Peek())) {
      status = scanner.Expected("a space");
    }
    if (!status.ok()) return document_.Locate(element, status, scanner.at());
  }
  return list;
}

absl::StatusOr<Terms> TermReader::List(Element element, Sort* sort) const {
  ESPALIER_ASSIGN_OR_RETURN(TermsWithSorts list, MixedList(element));
  ESPALIER_RETURN_IF_ERROR(document_.Locate(element, CheckSorts(model_, list, sort)));
  return std::move(list.terms);
}

absl::StatusOr<Terms> TermReader::List(Element parent, const char* child, Sort* sort) const {
  ESPALIER_ASSIGN_OR_RETURN(const Element element, document_.Require(parent, child));
  return List(element, sort);
}

absl::StatusOr<Terms> TermReader::ListOrText(Element element, Sort* sort) const {
  const bool short_form = !document_.Text(element).empty();
  return short_form ? List(element, sort) : List(element, "list", sort);
}

absl::StatusOr<Expr> TermReader::Single(Element element, Sort* sort) const {
  ESPALIER_ASSIGN_OR_RETURN(const Terms terms, List(element, sort));
  if (terms.size() == 1) return terms[0];
  return document_.Error(element,
                         absl::StrCat(TagOf(element), " needs one term, not ", terms.size()));
}

absl::StatusOr<std::vector<Var>> TermReader::Scope(Element parent) const {
  ESPALIER_ASSIGN_OR_RETURN(const Element element, document_.Require(parent, "list"));
  ESPALIER_ASSIGN_OR_RETURN(const TermsWithSorts list, MixedList(element));
  std::vector<Var> scope;
  scope.reserve(list.size());
  for (const Expr& term : list.terms) {
    if (term.op() != Expr::Op::kVariable) {
      return document_.Error(parent, "the list of " + TagOf(parent) + " has to be variables");
    }
    scope.push_back(term.var());
  }
  if (scope.empty()) return document_.Error(parent, "the list of " + TagOf(parent) + " is empty");
  return scope;
}

absl::StatusOr<Matrix> TermReader::Rows(Element element, Sort* sort) const {
  Scanner scanner(document_.Text(element));
  absl::StatusOr<Matrix> rows = ScanRows(scanner, sort);
  if (rows.ok() && scanner.SkipBlanks()) rows = scanner.Expected("the end of " + TagOf(element));
  if (!rows.ok()) return document_.Locate(element, rows.status(), scanner.at());
  return rows;
}

absl::StatusOr<Matrix> TermReader::ScanRows(Scanner& scanner, Sort* sort) const {
  Matrix rows;
  while (scanner.TakeAfterBlanks('(')) {
    TermsWithSorts row;
    ESPALIER_RETURN_IF_ERROR(AppendUntil(')', scanner, 0, row));
    ESPALIER_RETURN_IF_ERROR(CheckSorts(model_, row, sort));
    rows.push_back(std::move(row.terms));
    if (rows.back().empty() || rows.back().size() != rows[0].size()) {
      return absl::InvalidArgumentError("the rows are empty or differ in length");
    }
  }
  if (!rows.empty()) return rows;
  if (!IsLetter(scanner.Peek())) return scanner.Expected("a matrix");
  TermsWithSorts cells;
  const std::string_view id = scanner.TakeWord();
  ESPALIER_ASSIGN_OR_RETURN(const Shape shape, AppendVariables(id, scanner, cells));
  ESPALIER_RETURN_IF_ERROR(CheckSorts(model_, cells, sort));
  if (shape.size() != 2 || shape[0] * shape[1] != cells.size()) {
    return absl::InvalidArgumentError("a matrix needs two dimensions, and a variable in each cell");
  }
  for (auto row = cells.terms.begin(); row != cells.terms.end(); row += shape[1]) {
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
    TermsWithSorts list;
    absl::Status status = Append(scanner, 0, list);
    if (status.ok()) status = CheckSorts(model_, list, nullptr);
    if (!status.ok()) return document_.Locate(element, status, scanner.at());
    for (const Expr& term : list.terms) items.push_back({term});
  }
  return items;
}

absl::StatusOr<Expr> TermReader::Condition(Element parent, const Expr& value, Sort sort) const {
  ESPALIER_ASSIGN_OR_RETURN(const Element element, document_.Require(parent, "condition"));
  Scanner scanner(document_.Text(element));
  absl::StatusOr<Expr> condition = ScanCondition(scanner, {{value}, {sort}});
  if (condition.ok() && scanner.SkipBlanks()) condition = scanner.Expected("a single condition");
  if (!condition.ok()) return document_.Locate(element, condition.status(), scanner.at());
  return condition;
}

absl::StatusOr<Expr> TermReader::ScanCondition(Scanner& scanner, TermsWithSorts operands) const {
  if (!scanner.TakeAfterBlanks('(')) return scanner.Expected("a condition such as (le,10)");
  scanner.SkipBlanks();
  const std::string_view name = scanner.TakeWord();
  if (!IsOneOf(name, "lt le ge gt eq ne in notin")) {
    return NotSupported("the condition " + Quote(name));
  }
  if (!scanner.TakeAfterBlanks(',')) return scanner.Expected("','");
  if (IsOneOf(name, "in notin")) return SetTest(operands, name == "in", scanner, 0);
  ESPALIER_RETURN_IF_ERROR(AppendUntil(')', scanner, 0, operands));
  if (operands.size() != 2) return absl::InvalidArgumentError("a condition has one operand");
  ESPALIER_RETURN_IF_ERROR(CheckOperands(name, operands).status());
  return Apply(name, std::move(operands.terms));
}

absl::Status TermReader::Append(Scanner& scanner, int depth, TermsWithSorts& list) const {
  if (depth > kMaxNesting) return NestedTooDeeply();
  const std::size_t before = list.size();
  scanner.SkipBlanks();
  if (scanner.Take('%')) {
    ESPALIER_RETURN_IF_ERROR(AppendArgument(scanner, list));
  } else if (!IsLetter(scanner.Peek())) {
    ESPALIER_RETURN_IF_ERROR(AppendNumber(scanner, list));
  } else if (const std::string_view word = scanner.TakeWord(); scanner.Take('(')) {
    ESPALIER_RETURN_IF_ERROR(AppendCall(word, scanner, depth + 1, list));
  } else if (scanner.Peek() != '[' && !variables_.Has(word) && model_.FindSymbol(word)) {
    list.Add(*model_.FindSymbol(word), Sort::kSymbol);
  } else {
    ESPALIER_RETURN_IF_ERROR(AppendVariables(word, scanner, list).status());
  }
  if (list.size() > kMaxVariables) {
    return absl::InvalidArgumentError(
        absl::StrCat("the list is longer than the limit of ", kMaxVariables));
  }
  return document_.watchdog().Check(1 + list.size() - before);
}

// "3x4" is four threes.
absl::Status TermReader::AppendNumber(Scanner& scanner, TermsWithSorts& list) const {
  const std::optional<Value> value = scanner.TakeInteger();
  if (!value) return scanner.Expected("a variable, an integer or an expression");
  const Value times = scanner.Take('x') ? scanner.TakeInteger().value_or(0) : 1;
  if (times <= 0 || static_cast<std::size_t>(times) > kMaxVariables) {
    return absl::InvalidArgumentError(
        absl::StrCat("a value may be repeated from 1 to ", kMaxVariables, " times"));
  }
  const Expr constant(*value);
  for (Value i = 0; i < times; ++i) list.Add(constant, Sort::kInteger);
  return absl::OkStatus();
}

absl::Status TermReader::AppendArgument(Scanner& scanner, TermsWithSorts& list) const {
  const TermsWithSorts& given = arguments_.given;
  if (given.size() == 0) return absl::InvalidArgumentError("'%' stands outside a group or a slide");
  if (scanner.Take("...")) {
    for (std::size_t i = arguments_.rest; i < given.size(); ++i) list.Add(given, i);
    return absl::OkStatus();
  }
  const Value number = scanner.TakeInteger().value_or(-1);
  if (number < 0 || static_cast<std::size_t>(number) >= given.size()) {
    return absl::InvalidArgumentError("'%' has to be followed by the number of an argument");
  }
  list.Add(given, number);
  return absl::OkStatus();
}

absl::StatusOr<Shape> TermReader::AppendVariables(std::string_view id, Scanner& scanner,
                                                  TermsWithSorts& list) const {
  absl::StatusOr<Shape> shape = variables_.Select(id, scanner, list.terms);
  for (std::size_t i = list.sorts.size(); i < list.size(); ++i) {
    list.sorts.push_back(SortOf(model_, list.terms[i].var()));
  }
  return shape;
}

absl::Status TermReader::AppendCall(std::string_view name, Scanner& scanner, int depth,
                                    TermsWithSorts& list) const {
  TermsWithSorts operands;
  if (name != "in" && name != "notin") {
    ESPALIER_RETURN_IF_ERROR(AppendUntil(')', scanner, depth, operands));
    ESPALIER_ASSIGN_OR_RETURN(const Sort sort, CheckOperands(name, operands));
    ESPALIER_ASSIGN_OR_RETURN(Expr call, Apply(name, std::move(operands.terms)));
    list.Add(std::move(call), sort);
    return absl::OkStatus();
  }
  ESPALIER_RETURN_IF_ERROR(Append(scanner, depth, operands));
  if (operands.size() != 1 || !scanner.TakeAfterBlanks(',')) {
    return scanner.Expected("one value, ',' and a set");
  }
  ESPALIER_ASSIGN_OR_RETURN(Expr test, SetTest(operands, name == "in", scanner, depth));
  list.Add(std::move(test), Sort::kInteger);
  return absl::OkStatus();
}

absl::Status TermReader::AppendUntil(char closer, Scanner& scanner, int depth,
                                     TermsWithSorts& list) const {
  if (scanner.TakeAfterBlanks(closer)) return absl::OkStatus();
  do {
    ESPALIER_RETURN_IF_ERROR(Append(scanner, depth, list));
  } while (scanner.TakeAfterBlanks(','));
  if (scanner.Take(closer)) return absl::OkStatus();
  return scanner.Expected(std::string("',' or '") + closer + "'");
}

absl::StatusOr<Sort> TermReader::CheckOperands(std::string_view name,
                                               const TermsWithSorts& operands) const {
  const bool branches = name == "if";
  const bool compares = name == "eq" || name == "ne";
  Sort shared = Sort::kOpen;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const bool of_either_sort = compares || (branches && i > 0);
    ESPALIER_RETURN_IF_ERROR(CheckSort(model_, operands, i, of_either_sort ? &shared : nullptr));
  }
  return branches ? shared : Sort::kInteger;
}

// Reads a set or a range, and the ')' after it.
absl::StatusOr<Expr> TermReader::SetTest(const TermsWithSorts& operand, bool member,
                                         Scanner& scanner, int depth) const {
  const Expr& value = operand.terms[0];
  scanner.SkipBlanks();
  TermsWithSorts items;
  const std::optional<Interval> range = scanner.TakeInterval();
  if (!range) {
    const bool braces = scanner.Take('{');
    if (!braces && !scanner.Take("set(")) return scanner.Expected("a set or a range");
    ESPALIER_RETURN_IF_ERROR(AppendUntil(braces ? '}' : ')', scanner, depth, items));
  }
  Sort sort = range ? Sort::kInteger : Sort::kOpen;
  ESPALIER_RETURN_IF_ERROR(CheckSorts(model_, operand, &sort));
  ESPALIER_RETURN_IF_ERROR(CheckSorts(model_, items, &sort));
  if (!scanner.TakeAfterBlanks(')')) return scanner.Expected("')'");
  if (range) {
    const Domain set = Domain::Range(range->lo, range->hi);
    return In(value, member ? set : set.Complement());
  }
  const Expr test = Membership(value, items.terms, member);
  if (test.op() != Expr::Op::kIn && value.depth() > kDeepestValueInVariableSet) {
    return NotSupported("a deeply nested expression in a set of variables");
  }
  return test;
}

}  // namespace espalier::internal::xcsp
