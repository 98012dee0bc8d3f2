// Reduced ordered multi-valued decision diagrams: an edge for each value, and long edges.
#pragma once

#include "espalier/core/graph/skips.h"
#include "espalier/core/propagator/node_semantics.h"
#include "espalier/diagrams/kinds/value_edges.h"

namespace espalier::internal {

struct Romdd : ValueEdges {
  static constexpr bool NeedsEveryChild(const Tier& /*tier*/) { return false; }
  static absl::Status FindSkips(Graph& graph, Watchdog& watchdog) {
    return SkipLayersBetweenEnds(graph, watchdog);
  }
};

static_assert(NodeSemantics<Romdd>);

}  // namespace espalier::internal
