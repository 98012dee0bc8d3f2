// AND/OR multi-valued decision diagrams: an ROMDD with AND nodes over independent parts.
#pragma once

#include "espalier/core/graph/skips.h"
#include "espalier/core/propagator/node_semantics.h"
#include "espalier/diagrams/kinds/value_edges.h"

namespace espalier::internal {

struct Aomdd : ValueEdges {
  static constexpr bool NeedsEveryChild(const Tier& tier) { return tier.is_and; }
  static absl::Status FindSkips(Graph& graph, Watchdog& watchdog) {
    return SkipLayersOutsideTarget(graph, watchdog);
  }
};

static_assert(NodeSemantics<Aomdd>);

}  // namespace espalier::internal
