#include "espalier/tools/gecode/bridge/tightened.h"

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "espalier/core/support/status_macros.h"
#include "espalier/diagrams/kinds/diagram_data.h"
#include "espalier/diagrams/solve/tighten.h"

namespace espalier::internal {
namespace {

// Nothing if the diagram stays as it is.
absl::StatusOr<std::optional<Diagram>> TighterCopy(const Diagram& diagram, const Limits& limits) {
  Network network;
  network.diagrams.push_back({{}, diagram});
  for (int layer = 0; layer < diagram.layer_count(); ++layer) {
    network.domains.push_back(diagram.domain(layer));
    network.diagrams[0].scope.push_back({layer});
  }
  Watchdog watchdog(limits);
  ESPALIER_RETURN_IF_ERROR(TightenDomains(network, watchdog));
  const Diagram& result = network.diagrams[0].diagram;
  return &result.data() == &diagram.data() ? std::nullopt : std::optional(result);
}

// It does not keep the diagrams that are its keys alive.
struct CopyCache {
  std::mutex mutex;
  std::map<std::weak_ptr<const SharedGraph>, std::optional<Diagram>, std::owner_less<>> copies;
  std::size_t size_of_next_sweep = 0;
};

}  // namespace

absl::StatusOr<Diagram> Tightened(const Diagram& diagram, const Limits& limits) {
  static auto* const cache = new CopyCache;  // Gecode's threads may outlive main.
  const std::lock_guard lock(cache->mutex);
  auto entry = cache->copies.find(diagram.data().shared);
  if (entry == cache->copies.end()) {
    if (cache->copies.size() >= cache->size_of_next_sweep) {
      std::erase_if(cache->copies, [](const auto& old) { return old.first.expired(); });
      cache->size_of_next_sweep = 2 * cache->copies.size();
    }
    ESPALIER_ASSIGN_OR_RETURN(const std::optional<Diagram> copy, TighterCopy(diagram, limits));
    entry = cache->copies.emplace(diagram.data().shared, copy).first;
  }
  return entry->second.value_or(diagram);
}

}  // namespace espalier::internal
