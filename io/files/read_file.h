// Gets the bytes of an input.
#pragma once

#include <string>

#include "absl/status/statusor.h"

#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

// "-" is standard input. Errors do not repeat the path.
absl::StatusOr<std::string> ReadFile(const std::string& path, Watchdog& watchdog);

}  // namespace espalier::internal
