// What Solver::Create does to sparse domains, for diagrams that are posted one at a time.
#pragma once

#include "absl/status/statusor.h"

#include "espalier/core/limits.h"
#include "espalier/diagrams/diagram.h"

namespace espalier::internal {

// The same relation after TightenDomains, which lets more diagrams run on a kernel. Calls with one
// diagram, from any thread, share one result.
absl::StatusOr<Diagram> Tightened(const Diagram& diagram, const Limits& limits);

}  // namespace espalier::internal
