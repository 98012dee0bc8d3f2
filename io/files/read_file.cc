#include "espalier/io/files/read_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/files/collector.h"
#include "espalier/io/files/input_limits.h"

namespace espalier::internal {
namespace {

constexpr int kMillisecondsBetweenPolls = 100;

absl::Status CannotRead() {
  return {errno == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kInvalidArgument,
          absl::StrCat("cannot read it: ", std::strerror(errno))};
}

// Waits in short steps, so that limits also hold while a pipe is silent.
absl::StatusOr<std::size_t> ReadSome(int descriptor, char* buffer, Watchdog& watchdog) {
  while (true) {
    pollfd request = {descriptor, POLLIN, 0};
    if (poll(&request, 1, kMillisecondsBetweenPolls) > 0) {
      const ssize_t count = read(descriptor, buffer, kChunkBytes);
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR && errno != EAGAIN) return CannotRead();
    }
    ESPALIER_RETURN_IF_ERROR(watchdog.Reserve(0));
  }
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path, Watchdog& watchdog) {
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return CannotRead();
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  struct stat facts = {};
  const bool regular = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
  Collector file = {"file", kMaxFileBytes, regular ? static_cast<std::size_t>(facts.st_size) : 0,
                    kMaxFileBytes};
  ESPALIER_RETURN_IF_ERROR(
      file.Drain([&](char* buffer) { return ReadSome(descriptor, buffer, watchdog); }, watchdog));
  return std::move(file.bytes);
}

}  // namespace espalier::internal
