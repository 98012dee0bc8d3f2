#include "espalier/tools/cli/choice.h"

#include <limits>
#include <optional>

#include "absl/strings/numbers.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/rules/operand.h"
#include "espalier/io/text/declarations.h"
#include "espalier/io/text/scanner.h"

namespace espalier::cli {
namespace {

// Each before those that it starts with.
constexpr std::string_view kOperators[] = {"!=", "<=", ">=", "=", "<", ">"};

std::string_view Unquoted(std::string_view text) {
  text = internal::Trim(text);
  const bool quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::optional<Var> LookUpVariable(const Model& model, std::string_view name) {
  const std::optional<Var> var = model.FindVariable(name);
  return var ? var : model.FindVariable(Unquoted(name));
}

// A symbol that `var` lacks is no error: a joined file may offer it, and the others rule it out.
absl::StatusOr<Value> ParseSymbol(const Model& model, Var var, std::string_view text) {
  const std::string_view word = Unquoted(text);
  if (internal::YesOf(model, var) && internal::IsOneOf(word, "0 1 false true")) {
    return *model.FindSymbol(internal::IsOneOf(word, "1 true") ? "yes" : "no");
  }
  for (const std::string_view spelling : {text, word}) {
    if (const std::optional<Value> symbol = model.FindSymbol(spelling)) return *symbol;
  }
  return internal::UnknownValue(model, var, word);
}

absl::StatusOr<Value> ParseNumber(const Variable& variable, std::string_view text) {
  const std::string word(Unquoted(text));
  if (word == "true" || word == "false") return word == "true" ? 1 : 0;
  if (Value number = 0; absl::SimpleAtoi(word, &number)) return number;
  return absl::InvalidArgumentError(variable.name + " takes a 64-bit integer, not '" + word + "'");
}

absl::StatusOr<Domain> ParseEqualValues(const Model& model, Var var, std::string_view text) {
  const Variable& variable = model.variable(var);
  if (variable.symbolic) {
    ESPALIER_ASSIGN_OR_RETURN(const Value symbol, ParseSymbol(model, var, text));
    return Domain{symbol};
  }
  const std::size_t dots = text.find("..");
  ESPALIER_ASSIGN_OR_RETURN(const Value lo, ParseNumber(variable, text.substr(0, dots)));
  if (dots == std::string_view::npos) return Domain{lo};
  ESPALIER_ASSIGN_OR_RETURN(const Value hi, ParseNumber(variable, text.substr(dots + 2)));
  if (lo > hi) return absl::InvalidArgumentError("the range " + std::string(text) + " descends");
  return Domain::Range(lo, hi);
}

absl::StatusOr<Domain> ParseValues(const Model& model, Var var, std::string_view op,
                                   std::string_view text) {
  if (op == "=" || op == "!=") {
    ESPALIER_ASSIGN_OR_RETURN(const Domain values, ParseEqualValues(model, var, text));
    return op == "=" ? values : values.Complement();
  }
  const Variable& variable = model.variable(var);
  if (variable.symbolic) {
    return absl::InvalidArgumentError("the values of " + variable.name +
                                      " are names and have no order; use = or !=");
  }
  ESPALIER_ASSIGN_OR_RETURN(const Value bound, ParseNumber(variable, text));
  const Domain at_most = Domain::Range(std::numeric_limits<Value>::min(), bound);
  const Domain at_least = Domain::Range(bound, std::numeric_limits<Value>::max());
  if (op == "<=") return at_most;
  if (op == ">=") return at_least;
  return (op == "<" ? at_least : at_most).Complement();
}

std::string_view OperatorAt(std::string_view text, std::size_t position) {
  for (const std::string_view op : kOperators) {
    if (text.substr(position).starts_with(op)) return op;
  }
  return {};
}

}  // namespace

absl::StatusOr<Var> ParseVariable(const Model& model, std::string_view name) {
  if (const std::optional<Var> var = LookUpVariable(model, name)) return *var;
  return internal::UnknownVariable(model, Unquoted(name));
}

absl::StatusOr<Choice> ParseChoice(const Model& model, std::string_view text) {
  std::optional<std::string_view> first_name;
  absl::Status value_error;
  for (std::size_t position = 1; position < text.size(); ++position) {
    const std::string_view op = OperatorAt(text, position);
    if (op.empty()) continue;
    const std::string_view name = text.substr(0, position);
    if (!first_name) first_name = name;
    const std::optional<Var> var = LookUpVariable(model, name);
    if (!var) continue;
    absl::StatusOr<Domain> values = ParseValues(model, *var, op, text.substr(position + op.size()));
    if (values.ok()) return Choice{*var, *std::move(values)};
    value_error.Update(values.status());
  }
  if (!value_error.ok()) return value_error;
  if (first_name) return ParseVariable(model, *first_name).status();
  return absl::InvalidArgumentError("'" + std::string(text) +
                                    "' is not NAME=VALUE, NAME!=VALUE, NAME<=VALUE or NAME>=VALUE");
}

}  // namespace espalier::cli
