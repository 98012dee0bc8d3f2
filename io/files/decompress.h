// Undoes the compression of an input.
#pragma once

#include <string>

#include "absl/status/statusor.h"

#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

// Undoes gzip, xz, lzma and bzip2, told by their first bytes; other bytes come back as they are.
absl::StatusOr<std::string> Decompress(std::string bytes, Watchdog& watchdog);

}  // namespace espalier::internal
