#include "espalier/diagrams/kinds/freeze.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "absl/strings/str_cat.h"

#include "espalier/diagrams/kinds/diagram_data.h"
#include "espalier/diagrams/kinds/policy.h"
#include "espalier/reduction/graph_writer.h"

namespace espalier::internal {

absl::StatusOr<Diagram> Freeze(Kind kind, const NodeStore& store, NodeRef root,
                               Watchdog& watchdog) {
  absl::StatusOr<Graph> graph = WithPolicy(kind, [&]<typename Policy>(Policy) {
    return WriteGraph<Policy>(store, root, Diagram::kMaxEdges, watchdog);
  });
  if (graph.status() == TooManyEdges()) {
    return absl::OutOfRangeError(absl::StrCat(
        "a diagram of kind ", std::string(KindName(kind)), " would need more than ",
        Diagram::kMaxEdges, " edges",
        kind == Kind::kCase ? ""
                            : ", one for each value; kind case (--diagram case) needs only one for "
                              "each interval"));
  }
  if (!graph.ok()) return graph.status();
  return MakeDiagram(std::make_shared<const DiagramData>(
      kind, std::make_shared<const SharedGraph>(*std::move(graph))));
}

Kind SuitableKind(const NodeStore& store, NodeRef root) {
  const std::vector<NodeRef> nodes = store.Reachable(root);
  std::uint64_t allowed = 0;  // two values for each interval
  for (const NodeRef node : nodes) {
    if (store.is_and(node)) return Kind::kAomdd;
    allowed += 2 * store.arcs(node).size();
  }
  for (const NodeRef node : nodes) {
    for (const Arc& arc : store.arcs(node)) {
      const std::uint64_t values = Romdd::CountLabels(store.domain(store.layer(node)), arc.values);
      if (values > allowed) return Kind::kCase;
      allowed -= values;
    }
  }
  return Kind::kRomdd;
}

NodeRef Thaw(const Graph& graph, absl::Span<const int> layers, NodeStore& store) {
  if (graph.empty()) return kFalse;
  std::vector<NodeRef> copy(graph.node_count(), kTrue);
  std::vector<NodeRef> parts;
  std::vector<Arc> arcs;
  for (NodeId node = graph.terminal(); node-- > 0;) {
    if (graph.is_and(node)) {
      parts.clear();
      for (const Edge& edge : graph.out_edges(node)) parts.push_back(copy[edge.target]);
      copy[node] = store.And(parts);
    } else {
      arcs.clear();
      for (const Edge& edge : graph.out_edges(node)) {
        arcs.push_back({graph.values(edge), copy[edge.target]});
      }
      copy[node] = store.Decision(layers[graph.layer(node)], arcs);
    }
  }
  return copy[Graph::root()];
}

NodeRef Thaw(const Graph& graph, NodeStore& store) {
  std::vector<int> layers(graph.layer_count());
  std::iota(layers.begin(), layers.end(), 0);
  return Thaw(graph, layers, store);
}

const Graph& GraphOf(const Diagram& diagram) { return DataOf(diagram).shared->graph(); }

}  // namespace espalier::internal
