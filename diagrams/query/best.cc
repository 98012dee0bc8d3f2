#include "espalier/diagrams/query/best.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/query/per_value.h"
#include "espalier/diagrams/query/segment_tree.h"
#include "espalier/diagrams/query/weighing.h"

namespace espalier::internal {
namespace {

// One domain, cut into pieces whose values cost the same.
class PriceList {
 public:
  struct Offer {
    absl::int128 cost;
    Value value;
  };

  // The values of `offers` are in the domain, and may repeat. Any other value is free.
  PriceList(const Domain& domain, std::vector<Offer> offers) {
    std::ranges::sort(offers, {}, &Offer::value);
    auto offer = offers.begin();
    for (const auto [lo, hi] : domain.intervals()) {
      absl::int128 next = lo;
      for (; offer != offers.end() && offer->value <= hi; ++offer) {
        if (next < offer->value) AddPiece({static_cast<Value>(next), offer->value - 1});
        if (next <= offer->value) AddPiece({offer->value, offer->value});
        costs_.back() += offer->cost;
        next = absl::int128(offer->value) + 1;
      }
      if (next <= hi) AddPiece({static_cast<Value>(next), hi});
    }
    cheapest_.resize(2 * pieces_.size());
    std::iota(cheapest_.begin() + std::ssize(pieces_), cheapest_.end(), 0);
    for (std::size_t node = pieces_.size(); node-- > 1;) {
      cheapest_[node] = Cheaper(cheapest_[2 * node], cheapest_[2 * node + 1]);
    }
  }

  absl::Span<const Interval> pieces() const { return pieces_; }

  // The smallest value wins a tie. Nothing if the domain has no value in `window`.
  std::optional<Offer> CheapestIn(Interval window) const {
    const auto [first, end] = PlacesMeeting(pieces_, window);
    if (first == end) return std::nullopt;
    std::size_t best = first;
    ForEachCoveringNode(pieces_.size(), first, end,
                        [&](std::size_t node) { best = Cheaper(best, cheapest_[node]); });
    return Offer{costs_[best], std::max(pieces_[best].lo, window.lo)};
  }

 private:
  void AddPiece(Interval values) {
    pieces_.push_back(values);
    costs_.emplace_back(0);
  }
  std::size_t Cheaper(std::size_t a, std::size_t b) const {
    return costs_[a] < costs_[b] || (costs_[a] == costs_[b] && a < b) ? a : b;
  }

  std::vector<Interval> pieces_;
  std::vector<absl::int128> costs_;    // by piece
  std::vector<std::size_t> cheapest_;  // a segment tree of pieces
};

// The (min, +) semiring, in which no sum of 64-bit costs overflows. To maximise, costs are negated.
class Cheapest {
 public:
  // Nothing is the weight of no solution.
  using Weight = std::optional<absl::int128>;

  Cheapest(absl::Span<const Domain> domains, absl::Span<const Cost> costs, int sign)
      : domains_(domains), free_before_{0} {
    std::vector<std::vector<PriceList::Offer>> offers(domains.size());
    for (const auto& [var, value, cost] : costs) {
      if (!domains[var.index].Contains(value)) continue;
      offers[var.index].push_back({absl::int128(cost) * sign, value});
    }
    for (int layer = 0; layer < std::ssize(domains); ++layer) {
      prices_.emplace_back(domains[layer], std::move(offers[layer]));
      free_before_.push_back(free_before_.back() + OfValues(layer, kAllValues).value_or(0));
    }
  }

  // The domain has a value in `window`.
  Value Pick(int layer, Interval window) const { return prices_[layer].CheapestIn(window)->value; }

  absl::Span<const Domain> domains() const { return domains_; }
  Weight OfValues(int layer, Interval values) const {
    const std::optional<PriceList::Offer> offer = prices_[layer].CheapestIn(values);
    return offer ? Weight(offer->cost) : std::nullopt;
  }
  Weight OfFreeLayers(absl::Span<const LayerRun> runs) const {
    absl::int128 sum = 0;
    for (const LayerRun& run : runs) sum += free_before_[run.last + 1] - free_before_[run.first];
    return sum;
  }
  absl::Span<const Interval> pieces(int layer) const { return prices_[layer].pieces(); }

  static Weight One() { return 0; }
  static bool IsZero(const Weight& weight) { return !weight; }
  static void Add(Weight& target, const Weight& weight) {
    if (weight && (!target || *weight < *target)) target = weight;
  }
  static void Multiply(Weight& target, const Weight& weight) {
    target = target && weight ? Weight(*target + *weight) : std::nullopt;
  }
  static void Divide(Weight& target, const Weight& weight) { *target -= *weight; }
  static std::int64_t Work(const Weight& /*weight*/) { return 1; }

 private:
  absl::Span<const Domain> domains_;
  std::vector<PriceList> prices_;
  std::vector<absl::int128> free_before_;  // sums of the cheapest costs of the layers before
};

using Totals = Weighing<Cheapest>;

const Edge& CheapestEdge(const Totals& totals, NodeId node) {
  const absl::Span<const Edge> edges = totals.graph().out_edges(node);
  return *std::find_if(edges.begin(), edges.end(), [&](const Edge& edge) {
    Cheapest::Weight weight;
    totals.WeighEdge(edge, weight);
    return weight == totals.below(node);
  });
}

absl::StatusOr<std::int64_t> AsTotal(const Cheapest::Weight& weight, int sign) {
  const absl::int128 total = weight.value_or(0) * sign;
  if (total < kAllValues.lo || total > kAllValues.hi) {
    return absl::OutOfRangeError("a total cost does not fit 64 bits");
  }
  return static_cast<std::int64_t>(total);
}

}  // namespace

absl::StatusOr<BestSolution> BestWithin(const Graph& graph, absl::Span<const Domain> domains,
                                        absl::Span<const Cost> costs, const BestOptions& options,
                                        Watchdog& watchdog) {
  const int sign = options.maximize ? -1 : 1;
  const Cheapest cheapest(domains, costs, sign);
  Totals totals(graph, cheapest);
  ESPALIER_RETURN_IF_ERROR(totals.Run(Totals::Keep::kAll, watchdog));
  BestSolution best;
  ESPALIER_ASSIGN_OR_RETURN(best.total, AsTotal(totals.total(), sign));
  best.solution = Descend(
      totals, [&](NodeId node) -> const Edge& { return CheapestEdge(totals, node); },
      [&](int layer, Interval window) { return cheapest.Pick(layer, window); });
  if (!options.per_value) return best;
  ESPALIER_ASSIGN_OR_RETURN(const auto per_value, ValueWeights<Cheapest>(totals, watchdog).Run());
  for (const auto& runs : per_value) {
    best.per_value.emplace_back();
    for (const auto& run : runs) {
      ESPALIER_ASSIGN_OR_RETURN(const std::int64_t total, AsTotal(run.each, sign));
      best.per_value.back().push_back({run.values, total});
    }
  }
  return best;
}

}  // namespace espalier::internal
