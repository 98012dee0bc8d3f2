// All that differs between the kinds of diagram.
#pragma once

#include <concepts>
#include <cstdint>

#include "absl/status/status.h"

#include "espalier/core/domain.h"
#include "espalier/core/graph/graph.h"
#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

template <typename Policy>
concept NodeSemantics = requires(const Tier& tier, const Domain& domain, Interval values,
                                 void (*visit)(Interval), Graph& graph, Watchdog& watchdog) {
  // When a node dies: with any one of its child edges, or only with the last. The edges of a node
  // that needs them all support no value.
  { Policy::NeedsEveryChild(tier) } -> std::same_as<bool>;

  // What an edge supports: the labels that stand for the domain's values in an interval, ascending,
  // and their number.
  Policy::ForEachLabel(domain, values, visit);
  { Policy::CountLabels(domain, values) } -> std::same_as<std::uint64_t>;
  // Whether two labels of a layer can share a value, so that it may outlive one of them.
  { Policy::kLabelsOverlap } -> std::same_as<const bool&>;

  // What an edge skips: fills in the skip sets of a graph whose nodes and edges are in place.
  { Policy::FindSkips(graph, watchdog) } -> std::same_as<absl::Status>;
};

}  // namespace espalier::internal
