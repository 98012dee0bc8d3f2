// Two ways to find the layers that the edges of a graph leave free.
#pragma once

#include "absl/status/status.h"

#include "espalier/core/graph/graph.h"
#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

// For a graph without AND nodes: an edge skips the one run of layers between its ends.
absl::Status SkipLayersBetweenEnds(Graph& graph, Watchdog& watchdog);

// For any graph. A node's scope is the layers that are tested at or below it, and an edge skips
// what its source's scope has beyond its own layer and its target's scope. Along a pseudo tree that
// is numbered depth first, these are few runs. Parts that interleave layer by layer need a number
// that is quadratic in the layers, and are refused with OutOfRange past 10^8.
absl::Status SkipLayersOutsideTarget(Graph& graph, Watchdog& watchdog);

}  // namespace espalier::internal
