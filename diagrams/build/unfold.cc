#include "espalier/diagrams/build/unfold.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/diagram.h"

namespace espalier::internal {
namespace {

// Numbers the sets of states that one depth reaches.
class StateSets {
 public:
  std::uint32_t size() const { return static_cast<std::uint32_t>(first_.size() - 1); }
  absl::Span<const StateId> operator[](std::uint32_t set) const {
    return {states_.data() + first_[set], first_[set + 1] - first_[set]};
  }

  // Both give kAcceptAll for a set with that state.
  std::uint32_t Intern(StateId state) {
    if (state == Machine::kAcceptAll) return state;
    if (state >= of_single_.size()) of_single_.resize(2 * std::size_t{state} + 1, kUnseen);
    if (of_single_[state] == kUnseen) of_single_[state] = Append({&state, 1});
    return of_single_[state];
  }
  std::uint32_t Intern(std::vector<StateId>& states) {
    std::sort(states.begin(), states.end());
    states.erase(std::unique(states.begin(), states.end()), states.end());
    if (states.size() == 1 || states.back() == Machine::kAcceptAll) return Intern(states.back());
    const auto [entry, is_new] = of_several_.try_emplace(states);
    if (is_new) entry->second = Append(states);
    return entry->second;
  }

  void Clear() {
    for (const StateId state : states_) {
      if (state < of_single_.size()) of_single_[state] = kUnseen;
    }
    of_several_.clear();
    states_.clear();
    first_.resize(1);
  }

 private:
  static constexpr std::uint32_t kUnseen = ~std::uint32_t{0};

  std::uint32_t Append(absl::Span<const StateId> states) {
    states_.insert(states_.end(), states.begin(), states.end());
    first_.push_back(states_.size());
    return size() - 1;
  }

  std::vector<std::size_t> first_ = {0};
  std::vector<StateId> states_;
  std::vector<std::uint32_t> of_single_;
  absl::flat_hash_map<std::vector<StateId>, std::uint32_t> of_several_;
};

bool AreDisjointAndAscending(absl::Span<const Step> steps) {
  return std::adjacent_find(steps.begin(), steps.end(), [](const Step& a, const Step& b) {
           return a.values.hi >= b.values.lo;
         }) == steps.end();
}

// Top down it finds the deterministic steps of every set of states; bottom up it makes the nodes.
class Unfolder {
 public:
  Unfolder(const Machine& machine, absl::Span<const int> layers, NodeStore& store,
           Watchdog& watchdog, std::uint64_t max_work)
      : machine_(machine),
        layers_(layers),
        store_(store),
        watchdog_(watchdog),
        max_work_(max_work),
        accept_(machine.complement ? kFalse : kTrue),
        reject_(machine.complement ? kTrue : kFalse) {}

  absl::StatusOr<NodeRef> Run() {
    if (machine_.starts.empty()) return reject_;
    targets_.assign(machine_.starts.begin(), machine_.starts.end());
    if (next_.Intern(targets_) == Machine::kAcceptAll) return accept_;
    for (int depth = 0; depth < static_cast<int>(layers_.size()); ++depth) {
      std::swap(current_, next_);
      next_.Clear();
      for (std::uint32_t set = 0; set < current_.size(); ++set) {
        ESPALIER_RETURN_IF_ERROR(Expand(depth, current_[set]));
        first_step_.push_back(static_cast<std::uint32_t>(steps_.size()));
      }
      first_set_.push_back(first_step_.size() - 1);
    }
    return MakeNodes();
  }

 private:
  absl::Status Expand(int depth, absl::Span<const StateId> states) {
    const Domain& domain = store_.domain(layers_[depth]);
    absl::Span<const Step> own;
    if (states.size() == 1 && AreDisjointAndAscending(own = machine_.steps(depth, states[0]))) {
      AddDisjoint(own, domain);
    } else {
      open_.clear();
      for (const StateId state : states) {
        for (const Step& step : machine_.steps(depth, state)) {
          const Interval values = domain.Trim(step.values);
          if (values.lo <= values.hi) open_.push_back({values, step.next});
        }
      }
      if (states.size() > 1) work_ += open_.size() + kWorkPerSet;
      own = open_;
      AreDisjointAndAscending(own) ? AddDisjoint(own, domain) : SplitOverlaps();
    }
    if (work_ > max_work_ || steps_.size() > Diagram::kMaxEdges) {
      return absl::OutOfRangeError(absl::StrCat("the diagram is too large: building it had made ",
                                                steps_.size(), " edges by layer ", depth));
    }
    return watchdog_.Check(std::ssize(own) + 1);
  }

  [[gnu::flatten]] void AddDisjoint(absl::Span<const Step> steps, const Domain& domain) {
    for (const Step& step : steps) {
      const Interval values = domain.Trim(step.values);
      if (values.lo <= values.hi) steps_.push_back({values, next_.Intern(step.next)});
    }
  }

  // Cuts the open steps into pieces on which the set of next states does not change.
  void SplitOverlaps() {
    std::sort(open_.begin(), open_.end(),
              [](const Step& a, const Step& b) { return a.values.lo < b.values.lo; });
    active_.clear();
    Interval piece = {};
    for (auto step = open_.begin(); step != open_.end() || !active_.empty();) {
      piece.lo = active_.empty() ? step->values.lo : piece.hi + 1;
      for (; step != open_.end() && step->values.lo == piece.lo; ++step) active_.push_back(*step);
      piece.hi = step == open_.end() ? std::numeric_limits<Value>::max() : step->values.lo - 1;
      targets_.clear();
      for (const Step& active : active_) {
        piece.hi = std::min(piece.hi, active.values.hi);
        targets_.push_back(active.next);
      }
      work_ += targets_.size() - 1;
      if (work_ > max_work_ || watchdog_.Expired(static_cast<std::int64_t>(active_.size()))) return;
      steps_.push_back({piece, next_.Intern(targets_)});
      std::erase_if(active_, [&](const Step& active) { return active.values.hi == piece.hi; });
    }
  }

  absl::StatusOr<NodeRef> MakeNodes() {
    std::vector<NodeRef> below;
    for (std::uint32_t set = 0; set < next_.size(); ++set) {
      const bool accepted = std::any_of(next_[set].begin(), next_[set].end(), machine_.accepts);
      below.push_back(accepted ? accept_ : reject_);
    }
    std::vector<NodeRef> made;
    std::vector<Arc> arcs;
    std::vector<Arc> filled;
    for (std::size_t depth = layers_.size(); depth-- > 0; made.swap(below)) {
      made.clear();
      auto step = steps_.cbegin() + first_step_[first_set_[depth]];
      for (std::size_t set = first_set_[depth]; set < first_set_[depth + 1]; ++set) {
        arcs.resize(first_step_[set + 1] - first_step_[set]);
        for (Arc& arc : arcs) {
          arc = {step->values, step->next == Machine::kAcceptAll ? accept_ : below[step->next]};
          ++step;
        }
        if (machine_.complement) FillGaps(arcs, reject_, filled);
        made.push_back(store_.Decision(layers_[depth], machine_.complement ? filled : arcs));
        ESPALIER_RETURN_IF_ERROR(watchdog_.Check(static_cast<std::int64_t>(arcs.size()) + 1));
      }
    }
    return below.front();
  }

  static constexpr std::uint64_t kWorkPerSet = 16;

  const Machine& machine_;
  absl::Span<const int> layers_;
  NodeStore& store_;
  Watchdog& watchdog_;
  std::uint64_t max_work_;
  NodeRef accept_;
  NodeRef reject_;
  std::uint64_t work_ = 0;

  StateSets current_;
  StateSets next_;
  // Depth by depth and set by set. Here `next` numbers a set of the following depth.
  std::deque<Step> steps_;  // not a vector, whose growth would touch twice the memory
  std::vector<std::uint32_t> first_step_ = {0};
  std::vector<std::size_t> first_set_ = {0};

  std::vector<Step> open_;
  std::vector<Step> active_;
  std::vector<StateId> targets_;
};

}  // namespace

absl::StatusOr<NodeRef> Unfold(const Machine& machine, absl::Span<const int> layers,
                               NodeStore& store, Watchdog& watchdog, std::uint64_t max_work) {
  return Unfolder(machine, layers, store, watchdog, max_work).Run();
}

void FillGaps(absl::Span<const Arc> arcs, NodeRef other, std::vector<Arc>& filled) {
  filled.clear();
  Value next = std::numeric_limits<Value>::min();
  for (const Arc& arc : arcs) {
    if (next < arc.values.lo) filled.push_back({{next, arc.values.lo - 1}, other});
    filled.push_back(arc);
    if (arc.values.hi == std::numeric_limits<Value>::max()) return;
    next = arc.values.hi + 1;
  }
  filled.push_back({{next, std::numeric_limits<Value>::max()}, other});
}

}  // namespace espalier::internal
