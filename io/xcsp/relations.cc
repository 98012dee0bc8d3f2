#include "espalier/io/xcsp/relations.h"

#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/text/declarations.h"
#include "espalier/io/xcsp/tuples.h"

namespace espalier::internal::xcsp {
namespace {

std::string ColumnsOf(const Model& model, const std::vector<Var>& scope) {
  std::string columns;
  for (const Var var : scope) {
    columns += model.variable(var).symbolic ? kSymbolColumn : kIntegerColumn;
  }
  return columns;
}

// An MDD starts at the node that no edge enters, and ends where no edge leaves.
absl::Status FindRootAndTerminal(int state_count, std::size_t layers, Automaton& mdd) {
  if (mdd.transitions.empty()) return absl::OkStatus();
  std::vector<bool> entered(state_count);
  std::vector<int> some_child(state_count, -1);
  for (const Automaton::Transition& edge : mdd.transitions) {
    entered[edge.to] = true;
    some_child[edge.from] = edge.to;
  }
  int roots = 0;
  for (int state = 0; state < state_count; ++state) {
    if (some_child[state] < 0) mdd.finals.push_back(state);
    if (entered[state]) continue;
    mdd.start = state;
    ++roots;
  }
  if (roots != 1) return absl::InvalidArgumentError(absl::StrCat("<mdd> has ", roots, " roots"));
  std::size_t depth = 0;
  for (int state = mdd.start; some_child[state] >= 0 && depth <= layers; ++depth) {
    state = some_child[state];
  }
  // With several ends, those above the last layer are dead ends.
  if (depth == layers || (depth < layers && mdd.finals.size() > 1)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the paths of <mdd> need ", layers,
                                                 " edges, one for each variable of the list"));
}

}  // namespace

absl::Status RelationReader::PostExtension(Element extension) {
  const std::string_view type = AttributeOf(extension, "type");
  if (!type.empty() && type != "hybrid-1") {
    return document_.Unsupported(extension, "the table type " + Quote(type));
  }
  const Element supports = extension.child("supports");
  const Element conflicts = extension.child("conflicts");
  if (supports.empty() == conflicts.empty()) {
    return document_.Error(extension, "<extension> needs either <supports> or <conflicts>");
  }
  const Element tuples = supports ? supports : conflicts;
  ESPALIER_ASSIGN_OR_RETURN(std::vector<Var> scope, terms_.Scope(extension));
  const std::string columns = ColumnsOf(model_, scope);
  std::shared_ptr<const Table>& shared =
      tables_[Key(document_.Original(tuples).internal_object(), columns + (supports ? '+' : '-'))];
  if (shared == nullptr) {
    Table table(static_cast<int>(scope.size()),
                supports ? Table::Rows::kAllowed : Table::Rows::kForbidden);
    Scanner scanner(document_.Text(tuples));
    const absl::Status status = ScanTuples(scanner, columns, model_, document_.watchdog(), table);
    ESPALIER_RETURN_IF_ERROR(document_.Locate(tuples, status, scanner.at()));
    shared = std::make_shared<const Table>(std::move(table));
  }
  return document_.Locate(extension, model_.Post(TableConstraint{std::move(scope), shared}));
}

absl::Status RelationReader::PostAutomaton(Element element) {
  ESPALIER_ASSIGN_OR_RETURN(std::vector<Var> scope, terms_.Scope(element));
  ESPALIER_ASSIGN_OR_RETURN(const Element transitions, document_.Require(element, "transitions"));
  const std::string columns = ColumnsOf(model_, scope);
  if (columns.find_first_not_of(columns[0]) != std::string::npos) {
    return document_.Error(element, TagOf(element) + " mixes integer and symbolic variables");
  }
  const std::string meaning =
      NameOf(element) == "mdd"
          ? columns
          : absl::StrCat(columns.substr(0, 1), ",",
                         std::string(document_.Text(element.child("start"))), ",",
                         std::string(document_.Text(element.child("final"))));
  std::shared_ptr<const Automaton>& shared =
      automata_[Key(document_.Original(transitions).internal_object(), meaning)];
  if (shared == nullptr) {
    ESPALIER_ASSIGN_OR_RETURN(Automaton automaton, ReadAutomaton(element, transitions, scope));
    shared = std::make_shared<const Automaton>(std::move(automaton));
  }
  return document_.Locate(element, model_.Post(AutomatonConstraint{std::move(scope), shared}));
}

absl::StatusOr<Automaton> RelationReader::ReadAutomaton(Element element, Element transitions,
                                                        const std::vector<Var>& scope) {
  Automaton automaton;
  StateNames states;
  Scanner scanner(document_.Text(transitions));
  const absl::Status status = ScanTransitions(scanner, model_.variable(scope[0]).symbolic, model_,
                                              document_.watchdog(), states, automaton);
  ESPALIER_RETURN_IF_ERROR(document_.Locate(transitions, status, scanner.at()));
  if (NameOf(element) == "mdd") {
    ESPALIER_RETURN_IF_ERROR(
        document_.Locate(element, FindRootAndTerminal(states.size(), scope.size(), automaton)));
    return automaton;
  }
  ESPALIER_ASSIGN_OR_RETURN(const Element start, document_.Require(element, "start"));
  ESPALIER_ASSIGN_OR_RETURN(const Element finals, document_.Require(element, "final"));
  Scanner starts(document_.Text(start));
  const std::string_view first = starts.TakeField();
  if (first.empty() || starts.SkipBlanks())
    return document_.Error(start, "<start> needs one state");
  automaton.start = states.Number(first);
  for (Scanner names(document_.Text(finals)); names.SkipBlanks();) {
    automaton.finals.push_back(states.Number(names.TakeField()));
  }
  for (const Element part : {start, finals}) {
    if (document_.Text(part).find('%') == std::string_view::npos) continue;
    return document_.Unsupported(part, "a parameter in " + TagOf(part));
  }
  return automaton;
}

absl::Status RelationReader::PostInstantiation(Element instantiation) {
  ESPALIER_ASSIGN_OR_RETURN(const std::vector<Var> scope, terms_.Scope(instantiation));
  ESPALIER_ASSIGN_OR_RETURN(const Element part, document_.Require(instantiation, "values"));
  ESPALIER_ASSIGN_OR_RETURN(const TermsWithSorts values, terms_.MixedList(part));
  if (values.size() != scope.size()) {
    return document_.Error(instantiation,
                           absl::StrCat("<instantiation> has ", scope.size(), " variables and ",
                                        values.size(), " values"));
  }
  for (std::size_t i = 0; i < scope.size(); ++i) {
    if (values.terms[i].op() != Expr::Op::kConstant) {
      return document_.Error(instantiation, "the values of <instantiation> have to be constants");
    }
    Sort sort = SortOf(model_, scope[i]);
    ESPALIER_RETURN_IF_ERROR(document_.Locate(part, CheckSort(model_, values, i, &sort)));
    ESPALIER_RETURN_IF_ERROR(PostMembership(model_, scope[i], {values.terms[i].constant()}));
    ESPALIER_RETURN_IF_ERROR(document_.watchdog().Check(8));
  }
  return absl::OkStatus();
}

}  // namespace espalier::internal::xcsp
