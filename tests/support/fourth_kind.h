// A kind of diagram that the product does not know: AND nodes together with interval edges.
#pragma once

#include <cstdint>

#include "espalier/core/graph/skips.h"
#include "espalier/core/propagator/node_semantics.h"

namespace espalier::test {

struct AndOrCaseDag {
  static bool NeedsEveryChild(const internal::Tier& tier) { return tier.is_and; }

  static constexpr bool kLabelsOverlap = true;
  static void ForEachLabel(const Domain& /*domain*/, Interval values, auto visit) { visit(values); }
  static std::uint64_t CountLabels(const Domain& /*domain*/, Interval /*values*/) { return 1; }

  static absl::Status FindSkips(internal::Graph& graph, internal::Watchdog& watchdog) {
    return SkipLayersOutsideTarget(graph, watchdog);
  }
};

static_assert(internal::NodeSemantics<AndOrCaseDag>);

}  // namespace espalier::test
