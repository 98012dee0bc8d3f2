// The size of a diagram as papers give it.
#pragma once

#include "espalier/diagrams/kinds/freeze.h"

namespace espalier::test {

// Without the terminal and the AND nodes.
inline int DecisionNodes(const Diagram& diagram) {
  const internal::Graph& graph = internal::GraphOf(diagram);
  int count = 0;
  for (internal::NodeId node = 0; node < graph.terminal(); ++node) {
    if (!graph.is_and(node)) ++count;
  }
  return count;
}

}  // namespace espalier::test
