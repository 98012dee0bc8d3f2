#include "espalier/core/propagator/layer_domains.h"

#include <limits>

namespace espalier::internal {

LayerDomains::LayerDomains(const Graph& graph, const Wiring& wiring, absl::Span<const VarId> scope,
                           DomainStore& domains)
    : graph_(graph),
      wiring_(wiring),
      scope_(scope),
      domains_(domains),
      words_(scope.size()),
      turns_(scope.size(), -1) {
  for (int layer = 0; layer < graph.layer_count(); ++layer) {
    const VarId var = scope[layer];
    if (domains.word_count(var) != 1 || domains.initial(var) != graph.domains[layer]) continue;
    words_[layer] = domains.bits(var);
    if (wiring.tier_of_layer[layer] == Wiring::kNoTier) continue;
    const Tier& tier = graph.tiers[wiring.tier_of_layer[layer]];
    LabelId label = tier.first_label;
    for (Word value = 1; label < tier.end_label && wiring.label_masks[label] == value; value *= 2)
      ++label;
    if (label == tier.end_label) turns_[layer] = static_cast<std::int8_t>(tier.first_label % 64);
  }
}

bool LayerDomains::KeepLiveLabels(int layer, const LiveSet& live) {
  if (wiring_.tier_of_layer[layer] == Wiring::kNoTier) return false;
  const Tier& tier = graph_.tiers[wiring_.tier_of_layer[layer]];
  if (const Word* current = words_[layer]) {
    Word supported = 0;
    ForEachBitIn(live.labels(), tier.first_label, tier.end_label,
                 [&](LabelId label) { supported |= wiring_.label_masks[label]; });
    return Narrow(layer, *current & supported);
  }
  std::vector<Interval> supported;
  ForEachBitIn(live.labels(), tier.first_label, tier.end_label,
               [&](LabelId label) { supported.push_back(graph_.labels[label]); });
  return domains_.Keep(scope_[layer], Domain::FromIntervals(std::move(supported)));
}

bool LayerDomains::RemoveLabelsByValue(int layer, std::uint32_t word, Word bits) {
  const VarId var = scope_[layer];
  bool ok = true;
  ForEachBit(bits, 64 * word, [&](LabelId label) {
    const auto [lo, hi] = graph_.labels[label];
    ok = ok && (lo == hi ? domains_.Remove(var, lo)
                         : domains_.Keep(var, Domain::Range(lo, hi).Complement()));
  });
  return ok;
}

bool LayerDomains::IsComplete(NodeId node, const LiveSet& live) const {
  const int layer = graph_.layer(node);
  if (const Word* current = words_[layer]) {
    Word missing = *current;
    for (const Edge& edge : graph_.out_edges(node)) {
      missing &= ~(wiring_.label_masks[edge.label] & -live.LeadsOn(edge));
    }
    return missing == 0;
  }
  const VarId var = scope_[layer];
  Value next = std::numeric_limits<Value>::min();
  for (const Edge& edge : graph_.out_edges(node)) {
    if (live.LeadsOn(edge) == 0) continue;
    const auto [lo, hi] = graph_.values(edge);
    if (next < lo && domains_.Meets(var, {next, lo - 1})) return false;
    if (hi == std::numeric_limits<Value>::max()) return true;
    next = hi + 1;
  }
  return domains_.Max(var) < next;
}

}  // namespace espalier::internal
