// The link between the labels of a graph and the domains of the variables that it is posted on.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"

#include "espalier/core/engine/domain_store.h"
#include "espalier/core/graph/graph.h"
#include "espalier/core/graph/wiring.h"
#include "espalier/core/propagator/live_set.h"

namespace espalier::internal {

// Each call costs the live labels of one layer, whatever their width.
class LayerDomains {
 public:
  LayerDomains(const Graph& graph, const Wiring& wiring, absl::Span<const VarId> scope,
               DomainStore& domains);

  // Of the labels `bits` in one word of a layer, those that have no current value.
  Word Emptied(int layer, std::uint32_t word, Word bits) const {
    if (turns_[layer] >= 0) return bits & ~std::rotl(*words_[layer], turns_[layer]);
    Word emptied = 0;
    if (const Word* current = words_[layer]) {
      const Word* masks = &wiring_.label_masks[64 * std::size_t{word}];
      ForEachBit(bits, 0,
                 [&](std::uint32_t i) { emptied |= Word{(masks[i] & *current) == 0} << i; });
      return emptied;
    }
    ForEachBit(bits, 64 * word, [&](LabelId label) {
      if (!domains_.Meets(scope_[layer], graph_.labels[label])) emptied |= Bit(label);
    });
    return emptied;
  }

  // These three return false if they would empty the domain.
  bool KeepLayerDomain(int layer) { return domains_.Keep(scope_[layer], graph_.domains[layer]); }
  bool KeepLiveLabels(int layer, const LiveSet& live);
  bool RemoveLabels(int layer, std::uint32_t word, Word bits) {
    if (const Word* current = words_[layer]) {
      if (turns_[layer] >= 0) return Narrow(layer, *current & ~std::rotr(bits, turns_[layer]));
      Word rest = *current;
      ForEachBit(bits, 64 * word, [&](LabelId label) { rest &= ~wiring_.label_masks[label]; });
      return Narrow(layer, rest);
    }
    return RemoveLabelsByValue(layer, word, bits);
  }

  // Whether a decision node has a live edge for every current value.
  bool IsComplete(NodeId node, const LiveSet& live) const;

 private:
  bool Narrow(int layer, Word subset) {
    if (subset == 0) return false;
    if (subset != *words_[layer]) domains_.NarrowWord(scope_[layer], 0, subset);
    return true;
  }
  bool RemoveLabelsByValue(int layer, std::uint32_t word, Word bits);

  const Graph& graph_;
  const Wiring& wiring_;
  absl::Span<const VarId> scope_;
  DomainStore& domains_;
  // A layer's current domain, where that is one word which Wiring::label_masks fit.
  std::vector<const Word*> words_;
  // Where moreover label i of the layer is its value i: the rotation from the one's bit to the
  // other's. Else negative.
  std::vector<std::int8_t> turns_;
};

}  // namespace espalier::internal
