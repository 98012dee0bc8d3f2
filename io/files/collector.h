// Gathers a stream of bytes within a limit.
#pragma once

#include <cstddef>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/core/support/watchdog.h"

namespace espalier::internal {

inline constexpr std::size_t kChunkBytes = 1 << 16;

// Gives the number of bytes that it wrote to a buffer of kChunkBytes; 0 at the end.
using ChunkReader = absl::FunctionRef<absl::StatusOr<std::size_t>(char* buffer)>;

// Counts the bytes of a stream, and keeps them if they are few enough.
struct Collector {
  const char* what;
  std::size_t limit;
  std::size_t expected;
  std::size_t most_kept;
  std::size_t size = 0;
  std::string bytes = {};

  absl::Status Drain(ChunkReader read, Watchdog& watchdog) {
    if (expected > limit) return TooLarge();
    ESPALIER_RETURN_IF_ERROR(watchdog.Reserve(expected));
    bytes.reserve(expected);
    for (std::string chunk(kChunkBytes, '\0'); size <= limit;) {
      ESPALIER_ASSIGN_OR_RETURN(const std::size_t count, read(chunk.data()));
      if (count == 0) return absl::OkStatus();
      ESPALIER_RETURN_IF_ERROR(watchdog.Check(count / 16));
      size += count;
      if (size > most_kept) continue;
      if (size > bytes.capacity()) ESPALIER_RETURN_IF_ERROR(watchdog.Reserve(size));
      bytes.append(chunk, 0, count);
    }
    return TooLarge();
  }

  absl::Status TooLarge() const {
    return absl::InvalidArgumentError(
        absl::StrCat("the ", what, " is larger than the limit of ", limit >> 20, " MiB"));
  }
};

}  // namespace espalier::internal
