// Case DAGs: an edge for each interval of values, and long edges.
#pragma once

#include <cstdint>

#include "espalier/core/graph/skips.h"
#include "espalier/core/propagator/node_semantics.h"

namespace espalier::internal {

struct CaseDag {
  static constexpr bool NeedsEveryChild(const Tier& /*tier*/) { return false; }

  static constexpr bool kLabelsOverlap = true;
  static void ForEachLabel(const Domain& /*domain*/, Interval values, auto visit) { visit(values); }
  static std::uint64_t CountLabels(const Domain& /*domain*/, Interval /*values*/) { return 1; }

  static absl::Status FindSkips(Graph& graph, Watchdog& watchdog) {
    return SkipLayersBetweenEnds(graph, watchdog);
  }
};

static_assert(NodeSemantics<CaseDag>);

}  // namespace espalier::internal
