#include "espalier/io/xcsp/rules.h"

#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/xcsp/operators.h"

namespace espalier::internal::xcsp {
namespace {

Expr CountOf(const Terms& list, const Terms& values) {
  Terms matches;
  matches.reserve(list.size());
  for (const Expr& item : list) matches.push_back(Membership(item, values));
  return Sum(std::move(matches));
}

Expr ItemAt(const Expr& index, Terms items) {
  items.insert(items.begin(), index);
  return {Expr::Op::kElement, std::move(items)};
}

}  // namespace

absl::Status RuleReader::Post(Element element, Expr condition) {
  ESPALIER_RETURN_IF_ERROR(document_.watchdog().Check(8));
  return document_.Locate(element, model_.Post(std::move(condition)));
}

absl::Status RuleReader::PostCondition(Element element, const Expr& value) {
  ESPALIER_ASSIGN_OR_RETURN(Expr condition, terms_.Condition(element, value));
  return Post(element, std::move(condition));
}

absl::Status RuleReader::CheckLength(Element part, std::size_t found, std::size_t needed) const {
  if (found == needed) return absl::OkStatus();
  return document_.Error(part, absl::StrCat(TagOf(part), " needs ", needed, " items, not ", found));
}

absl::StatusOr<Terms> RuleReader::WeightedList(Element element, Sort* sort) const {
  const Element coeffs = element.child("coeffs");
  ESPALIER_ASSIGN_OR_RETURN(Terms list, terms_.ListOrText(element, coeffs ? nullptr : sort));
  if (!coeffs) return list;
  ESPALIER_ASSIGN_OR_RETURN(const Terms weights, terms_.List(coeffs));
  ESPALIER_RETURN_IF_ERROR(CheckLength(coeffs, weights.size(), list.size()));
  for (std::size_t i = 0; i < list.size(); ++i) {
    const bool one = weights[i].op() == Expr::Op::kConstant && weights[i].constant() == 1;
    if (!one) list[i] = weights[i] * list[i];
  }
  return list;
}

absl::Status RuleReader::PostIntension(Element intension) {
  const Element function = document_.Original(intension).child("function");
  ESPALIER_ASSIGN_OR_RETURN(Expr condition, terms_.Single(function ? function : intension));
  return Post(intension, std::move(condition));
}

absl::Status RuleReader::PostSum(Element sum) {
  ESPALIER_ASSIGN_OR_RETURN(Terms terms, WeightedList(sum));
  return PostCondition(sum, Sum(std::move(terms)));
}

absl::Status RuleReader::PostCount(Element count) {
  Sort sort = Sort::kOpen;
  ESPALIER_ASSIGN_OR_RETURN(const Terms list, terms_.List(count, "list", &sort));
  ESPALIER_ASSIGN_OR_RETURN(const Terms values, terms_.List(count, "values", &sort));
  return PostCondition(count, CountOf(list, values));
}

absl::Status RuleReader::PostCardinality(Element cardinality) {
  Sort sort = Sort::kOpen;
  ESPALIER_ASSIGN_OR_RETURN(const Terms list, terms_.List(cardinality, "list", &sort));
  ESPALIER_ASSIGN_OR_RETURN(const Terms values, terms_.List(cardinality, "values", &sort));
  ESPALIER_ASSIGN_OR_RETURN(const Element occurs, document_.Require(cardinality, "occurs"));
  ESPALIER_ASSIGN_OR_RETURN(const std::vector<Occurrence> wanted, terms_.Occurrences(occurs));
  ESPALIER_RETURN_IF_ERROR(CheckLength(occurs, wanted.size(), values.size()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    ESPALIER_RETURN_IF_ERROR(document_.watchdog().Check(list.size()));
    const Expr count = CountOf(list, {values[i]});
    const auto& [term, range] = wanted[i];
    ESPALIER_RETURN_IF_ERROR(
        Post(cardinality, term ? count == *term : In(count, Domain::Range(range.lo, range.hi))));
  }
  ESPALIER_ASSIGN_OR_RETURN(const bool closed,
                            document_.Flag(cardinality.child("values"), "closed"));
  if (!closed) return absl::OkStatus();
  for (const Expr& item : list)
    ESPALIER_RETURN_IF_ERROR(Post(cardinality, Membership(item, values)));
  return absl::OkStatus();
}

absl::StatusOr<Expr> RuleReader::IndexFromZero(const Expr& index, Element list,
                                               const char* start) const {
  ESPALIER_ASSIGN_OR_RETURN(const Value first, document_.Integer(list, start, 0));
  return first == 0 ? index : index - first;
}

absl::StatusOr<Expr> RuleReader::ItemOfMatrix(Element element, Sort* sort) const {
  const Element matrix = element.child("matrix");
  ESPALIER_ASSIGN_OR_RETURN(Matrix rows, terms_.Rows(matrix, sort));
  ESPALIER_ASSIGN_OR_RETURN(const Terms index, terms_.List(element, "index"));
  ESPALIER_RETURN_IF_ERROR(CheckLength(element.child("index"), index.size(), 2));
  ESPALIER_ASSIGN_OR_RETURN(const Expr row, IndexFromZero(index[0], matrix, "startRowIndex"));
  ESPALIER_ASSIGN_OR_RETURN(const Expr column, IndexFromZero(index[1], matrix, "startColIndex"));
  Terms in_column;
  for (Terms& cells : rows) in_column.push_back(ItemAt(column, std::move(cells)));
  return ItemAt(row, std::move(in_column));
}

absl::Status RuleReader::PostElement(Element element) {
  const Element index = element.child("index");
  const Element value = element.child("value");
  if (const std::string_view rank = AttributeOf(index, "rank"); !rank.empty() && rank != "any") {
    return document_.Unsupported(index, "the rank " + Quote(rank));
  }
  if (value.empty() == element.child("condition").empty() ||
      element.child("list").empty() == element.child("matrix").empty()) {
    return document_.Error(
        element, "<element> needs one of <list> and <matrix>, and one of <value> and <condition>");
  }
  Sort sort = Sort::kOpen;
  const auto test = [&](const Expr& item) -> absl::StatusOr<Expr> {
    if (!value) return terms_.Condition(element, item, sort);
    ESPALIER_ASSIGN_OR_RETURN(const Expr wanted, terms_.Single(value, &sort));
    return item == wanted;
  };
  Terms candidates;
  if (element.child("matrix")) {
    ESPALIER_ASSIGN_OR_RETURN(const Expr item, ItemOfMatrix(element, &sort));
    candidates = {item};
  } else {
    ESPALIER_ASSIGN_OR_RETURN(candidates, terms_.List(element, "list", &sort));
    if (index) {
      ESPALIER_ASSIGN_OR_RETURN(Expr place, terms_.Single(index));
      ESPALIER_ASSIGN_OR_RETURN(place, IndexFromZero(place, element.child("list"), "startIndex"));
      candidates = {ItemAt(place, std::move(candidates))};
    }
  }
  for (Expr& candidate : candidates) {
    ESPALIER_ASSIGN_OR_RETURN(candidate, test(candidate));
  }
  return Post(element, candidates.size() == 1 ? candidates[0] : AnyOf(candidates));
}

absl::Status RuleReader::PostExtremum(Element extremum) {
  ESPALIER_ASSIGN_OR_RETURN(Terms list, terms_.List(extremum, "list"));
  const Expr::Op op = NameOf(extremum) == "minimum" ? Expr::Op::kMin : Expr::Op::kMax;
  return PostCondition(extremum, Expr(op, std::move(list)));
}

absl::Status RuleReader::SetObjective(Element objective) {
  const bool maximize = NameOf(objective) == "maximize";
  const std::string_view type = AttributeOf(objective, "type");
  if (type.empty() || type == "expression") {
    ESPALIER_ASSIGN_OR_RETURN(const Expr value, terms_.Single(objective));
    return document_.Locate(objective, model_.SetObjective({value, maximize}));
  }
  if (!IsOneOf(type, "sum minimum maximum nValues")) {
    return document_.Unsupported(objective, "the objective type " + Quote(type));
  }
  const Expr::Op op = type == "sum"       ? Expr::Op::kAdd
                      : type == "minimum" ? Expr::Op::kMin
                      : type == "maximum" ? Expr::Op::kMax
                                          : Expr::Op::kDistinctCount;
  Sort sort = type == "nValues" ? Sort::kOpen : Sort::kInteger;
  ESPALIER_ASSIGN_OR_RETURN(Terms terms, WeightedList(objective, &sort));
  return document_.Locate(objective, model_.SetObjective({Expr(op, std::move(terms)), maximize}));
}

}  // namespace espalier::internal::xcsp
