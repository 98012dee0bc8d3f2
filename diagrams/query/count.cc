#include "espalier/diagrams/query/count.h"

#include <optional>
#include <random>
#include <utility>
#include <vector>

#include "espalier/core/support/bits.h"
#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/kinds/freeze.h"
#include "espalier/diagrams/query/per_value.h"
#include "espalier/diagrams/query/weighing.h"

namespace espalier::internal {
namespace {

// Every value weighs 1.
class Counting {
 public:
  using Weight = mpz_class;

  explicit Counting(absl::Span<const Domain> domains)
      : domains_(domains), ranks_(domains), products_(domains) {}

  absl::Span<const Domain> domains() const { return domains_; }
  const ValueRanks& ranks() const { return ranks_; }
  Weight OfValues(int layer, Interval values) const {
    const std::optional<ValueRanks::Run> run = ranks_.Inside(layer, values);
    if (!run) return 0;
    Weight count = run->last - run->first;
    ++count;
    return count;
  }
  Weight OfFreeLayers(absl::Span<const LayerRun> runs) const { return products_.Of(runs); }
  absl::Span<const Interval> pieces(int layer) const { return domains_[layer].intervals(); }

  static Weight One() { return 1; }
  static bool IsZero(const Weight& weight) { return sgn(weight) == 0; }
  static void Add(Weight& target, const Weight& weight) { target += weight; }
  static void Multiply(Weight& target, const Weight& weight) { target *= weight; }
  static void Divide(Weight& target, const Weight& weight) {
    mpz_divexact(target.get_mpz_t(), target.get_mpz_t(), weight.get_mpz_t());
  }
  static std::int64_t Work(const Weight& weight) {
    return 1 + static_cast<std::int64_t>(mpz_size(weight.get_mpz_t()) / 8);
  }

 private:
  absl::Span<const Domain> domains_;
  ValueRanks ranks_;
  SizeProducts products_;
};

using Counts = Weighing<Counting>;

// The standard fixes the generator's output but not that of its distributions, so numbers are drawn
// here, by rejection.
class Sampler {
 public:
  Sampler(const Counts& counts, std::uint64_t seed) : counts_(counts), random_(seed) {}

  std::vector<Value> Draw() {
    return Descend(
        counts_, [this](NodeId node) -> const Edge& { return DrawEdge(node); },
        [this](int layer, Interval window) { return DrawValue(layer, window); });
  }
  // The steps of a Watchdog since the last call.
  std::int64_t TakeWork() { return std::exchange(work_, 0); }

 private:
  // In 0..most.
  std::uint64_t DrawUpTo(std::uint64_t most) {
    if (most == 0) return 0;
    while (true) {
      const std::uint64_t number = random_() & LowBits(HighestBit(most) + 1);
      if (number <= most) return number;
    }
  }

  void DrawTicketBelow(const mpz_class& bound) {
    const std::size_t bits = mpz_sizeinbase(bound.get_mpz_t(), 2);
    words_.resize(WordsFor(bits));
    do {
      for (Word& word : words_) word = random_();
      words_.back() &= LowBits(bits - 64 * (words_.size() - 1));
      mpz_import(ticket_.get_mpz_t(), words_.size(), -1, sizeof(Word), 0, 0, words_.data());
    } while (ticket_ >= bound);
  }

  const Edge& DrawEdge(NodeId node) {
    const absl::Span<const Edge> edges = counts_.graph().out_edges(node);
    if (edges.size() > 1) DrawTicketBelow(counts_.below(node));
    for (const Edge& edge : edges.first(edges.size() - 1)) {
      counts_.WeighEdge(edge, share_);
      work_ += Counting::Work(share_);
      if (ticket_ < share_) return edge;
      ticket_ -= share_;
    }
    return edges.back();
  }

  Value DrawValue(int layer, Interval window) {
    const ValueRanks& ranks = counts_.semiring().ranks();
    const ValueRanks::Run run = *ranks.Inside(layer, window);
    return ranks.ValueAt(layer, run.first + DrawUpTo(run.last - run.first));
  }

  const Counts& counts_;
  std::mt19937_64 random_;
  std::vector<Word> words_;
  mpz_class ticket_;
  mpz_class share_;
  std::int64_t work_ = 0;
};

}  // namespace

absl::StatusOr<mpz_class> CountWithin(const Graph& graph, absl::Span<const Domain> domains,
                                      Watchdog& watchdog) {
  const Counting counting(domains);
  Counts counts(graph, counting);
  ESPALIER_RETURN_IF_ERROR(counts.Run(Counts::Keep::kTotal, watchdog));
  return counts.total();
}

absl::StatusOr<PerValue<mpz_class>> CountValuesWithin(const Graph& graph,
                                                      absl::Span<const Domain> domains,
                                                      Watchdog& watchdog) {
  const Counting counting(domains);
  Counts counts(graph, counting);
  ESPALIER_RETURN_IF_ERROR(counts.Run(Counts::Keep::kAll, watchdog));
  return ValueWeights<Counting>(counts, watchdog).Run();
}

absl::Status SampleWithin(const Graph& graph, absl::Span<const Domain> domains, std::uint64_t seed,
                          absl::FunctionRef<bool(absl::Span<const Value>)> visit,
                          Watchdog& watchdog) {
  const Counting counting(domains);
  Counts counts(graph, counting);
  ESPALIER_RETURN_IF_ERROR(counts.Run(Counts::Keep::kAll, watchdog));
  Sampler sampler(counts, seed);
  while (!watchdog.Expired(1 + std::ssize(domains) + sampler.TakeWork())) {
    if (!visit(sampler.Draw())) break;
  }
  return watchdog.status();
}

}  // namespace espalier::internal

namespace espalier {

mpz_class CountSolutions(const Diagram& diagram) {
  const internal::Graph& graph = internal::GraphOf(diagram);
  if (graph.empty()) return 0;
  internal::Watchdog unlimited;
  return *internal::CountWithin(graph, graph.domains, unlimited);
}

}  // namespace espalier
