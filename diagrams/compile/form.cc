#include "espalier/diagrams/compile/form.h"

#include <algorithm>
#include <vector>

#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/kinds/romdd.h"
#include "espalier/diagrams/ops/factor.h"
#include "espalier/diagrams/order/pseudo_tree.h"

namespace espalier::internal {
namespace {

// An AOMDD has an edge for each value. Where those are many times the arcs, as much work as they
// number is spent on a diagram without AND nodes, which can keep its intervals.
absl::StatusOr<NodeRef> FlattenIfWide(Draft& draft, std::uint64_t work, Watchdog& watchdog) {
  constexpr std::uint64_t kValuesPerArcOfWide = 16;
  const NodeStore& store = draft.store;
  std::uint64_t arcs = 0;
  std::uint64_t edges = 0;
  for (const NodeRef node : store.Reachable(draft.root)) {
    if (store.is_and(node)) continue;
    for (const Arc& arc : store.arcs(node)) {
      ESPALIER_RETURN_IF_ERROR(watchdog.Check());
      ++arcs;
      edges +=
          std::min(kLongestTurn, Romdd::CountLabels(store.domain(store.layer(node)), arc.values));
    }
  }
  if (edges <= kValuesPerArcOfWide * arcs) return draft.root;
  absl::StatusOr<NodeRef> flat =
      RemoveAndNodes(draft.store, draft.root, watchdog, std::min(work, edges));
  if (absl::IsOutOfRange(flat.status()) && edges <= work) return draft.root;
  return flat;
}

// The way to the canonical form leads through the ROMDD, which may be far too large.
absl::StatusOr<NodeRef> FactorAlongIfSmall(const Problem& problem, Draft& draft, std::uint64_t work,
                                           Watchdog& watchdog) {
  constexpr std::uint64_t kMaxWorkForCanonicalForm = 2'000'000;
  absl::StatusOr<NodeRef> canonical =
      FactorAlong(draft.store, draft.root, PseudoTreeParents(problem.graph, draft.order), watchdog,
                  kMaxWorkForCanonicalForm);
  if (!absl::IsOutOfRange(canonical.status())) return canonical;
  return Factor(draft.store, draft.root, watchdog, work);
}

absl::StatusOr<NodeRef> ReshapedRoot(const Problem& problem, Form form, Draft& draft,
                                     std::uint64_t work, Watchdog& watchdog) {
  switch (form) {
    case Form::kAsBuilt:
      break;
    case Form::kFlat:
      return RemoveAndNodes(draft.store, draft.root, watchdog, work);
    case Form::kFlatIfWide:
      return FlattenIfWide(draft, work, watchdog);
    case Form::kFactored:
      return Factor(draft.store, draft.root, watchdog, work);
    case Form::kAlongPseudoTree:
      return FactorAlongIfSmall(problem, draft, work, watchdog);
  }
  return draft.root;
}

}  // namespace

absl::Status Reshape(const Problem& problem, Form form, Draft& draft, std::uint64_t work,
                     Watchdog& watchdog) {
  ESPALIER_ASSIGN_OR_RETURN(draft.root, ReshapedRoot(problem, form, draft, work, watchdog));
  return absl::OkStatus();
}

}  // namespace espalier::internal
