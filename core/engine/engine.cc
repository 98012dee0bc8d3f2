#include "espalier/core/engine/engine.h"

#include <bit>

#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

Engine::Engine(absl::Span<const Domain> initial) : domains_(initial, trail_) {}

Engine::~Engine() = default;

// Whether a propagator sleeps or is queued already cannot be predicted, so neither is a branch. A
// ring always has a free place to write to.
inline void Engine::Wake(Queue& queue, absl::Span<const Subscription> subscriptions,
                         PropagatorId running) {
  Slot* const slots = slots_.data();
  PropagatorId* const ring = queue.ring.data();
  const std::size_t last = queue.ring.size() - 1;
  std::uint32_t tail = queue.tail;
  Word saved = 0;
  for (const auto& [bit, id, position] : subscriptions) {
    Slot& slot = slots[id];
    const Word told = slot.awake & (Word{id == running} - 1);
    const Word before = slot.changed;
    Changes::Many* const many = slot.many.get();
    saved += ~slot.awake & Word{id != running};
    slot.changed = before | (told & bit);
    ring[tail & last] = id;
    tail += told & Word{before == 0};
    if (many != nullptr) many->words[position / 64] |= told & Bit(position);
  }
  queue.tail = tail;
  statistics_.wakeups_saved += saved;
}

Propagator& Engine::AddPropagator(std::unique_ptr<Propagator> propagator) {
  const auto id = static_cast<PropagatorId>(propagators_.size());
  Propagator& added = *propagators_.emplace_back(std::move(propagator));
  const absl::Span<const VarId> scope = added.scope();
  Slot& slot = slots_.emplace_back(Slot{.propagator = &added});
  if (scope.empty() || scope.size() > 64) {
    const auto span = static_cast<std::uint32_t>(scope.size() / 64 / 64 + 1);
    slot.many = std::make_unique<Changes::Many>(
        Changes::Many{span, std::vector<Word>(scope.size() / 64 + span)});
  }

  Queue& queue = queues_[static_cast<int>(added.cost())];
  if (queue.ring.size() < id + 2) {
    std::vector<PropagatorId> ring(std::bit_ceil(id + 2));
    for (std::uint32_t at = queue.head; at != queue.tail; ++at) {
      ring[at & (ring.size() - 1)] = queue.ring[at & (queue.ring.size() - 1)];
    }
    queue.ring = std::move(ring);
  }
  queue.subscriptions.resize(domains_.variable_count());
  for (std::uint32_t position = 0; position < scope.size(); ++position) {
    const Subscription subscription = {Bit(slot.many ? position / 64 / slot.many->span : position),
                                       id, position};
    queue.subscriptions[scope[position]].push_back(subscription);
    Wake(queue, {&subscription, 1}, kNobody);
  }
  if (scope.empty()) {  // It runs once all the same.
    Wake(queue, {{1, id, 0}}, kNobody);
    slot.many->words[0] = 0;
  }
  return added;
}

inline void Engine::WakeAllBut(PropagatorId running) {
  if (domains_.changed().empty()) return;
  for (Queue& queue : queues_) {
    if (queue.subscriptions.empty()) continue;
    for (const VarId var : domains_.changed()) Wake(queue, queue.subscriptions[var], running);
  }
  domains_.ClearChanged();
}

inline bool Engine::Pop(PropagatorId& next) {
  for (Queue& queue : queues_) {
    if (queue.head == queue.tail) continue;
    next = queue.ring[queue.head++ & (queue.ring.size() - 1)];
    return true;
  }
  return false;
}

inline void Engine::ForgetChanges(Slot& slot) {
  if (Changes::Many* const many = slot.many.get()) {
    Changes(slot.changed, many).ForEachWord([&](std::uint32_t word) { many->words[word] = 0; });
  }
  slot.changed = 0;
}

bool Engine::Expired(std::int64_t work) { return watchdog_ != nullptr && watchdog_->Expired(work); }

inline Outcome Engine::Run(Slot& slot) {
  ++statistics_.propagations;
  const std::uint64_t visits_before = statistics_.edge_visits;
  const Outcome outcome = slot.propagator->Propagate(*this, {slot.changed, slot.many.get()});
  ForgetChanges(slot);
  constexpr std::int64_t kWorkPerRun = 8;
  const auto visits = static_cast<std::int64_t>(statistics_.edge_visits - visits_before);
  const std::int64_t work =
      kWorkPerRun + (visits + std::ssize(slot.propagator->scope())) / kWorkPerRun;
  return Expired(work) ? Outcome::kFailed : outcome;
}

[[gnu::flatten]] bool Engine::Propagate() {
  WakeAllBut(kNobody);
  for (PropagatorId id = 0; Pop(id);) {
    const Outcome outcome = Run(slots_[id]);
    if (outcome == Outcome::kFailed) {
      culprit_ = id;
      Abandon();
      return false;
    }
    if (outcome == Outcome::kEntailed) {
      trail_.Set(slots_[id].awake, 0);
      ++statistics_.entailments;
    }
    WakeAllBut(outcome == Outcome::kAgain ? kNobody : id);
  }
  for (Propagator* propagator : unsettled_) propagator->Settle(*this);
  unsettled_.clear();
  return true;
}

void Engine::Abandon() {
  for (PropagatorId id = 0; Pop(id);) ForgetChanges(slots_[id]);
  unsettled_.clear();
  domains_.ClearChanged();
}

}  // namespace espalier::internal
