// The three libraries are called directly. libarchive does not verify gzip's checksum, and loading
// it, with libxml2 and ICU, would take a third of the program's start-up.
#include "espalier/io/files/decompress.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"

#include "espalier/core/support/status_macros.h"
#include "espalier/io/files/collector.h"
#include "espalier/io/files/input_limits.h"

namespace espalier::internal {
namespace {

using namespace std::string_view_literals;

enum class Decoded { kSome, kMember, kDamaged };

// A codec names the stream type of its library; they all have the same four cursors.
struct Gzip {
  using Stream = z_stream;
  static bool Begin(Stream& stream) { return inflateInit2(&stream, MAX_WBITS + 16) == Z_OK; }
  static Decoded Decode(Stream& stream) {
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result == Z_OK) return Decoded::kSome;
    return result == Z_STREAM_END ? Decoded::kMember : Decoded::kDamaged;
  }
  static void End(Stream& stream) { inflateEnd(&stream); }
};

struct Bzip2 {
  using Stream = bz_stream;
  static bool Begin(Stream& stream) { return BZ2_bzDecompressInit(&stream, 0, 0) == BZ_OK; }
  static Decoded Decode(Stream& stream) {
    const int result = BZ2_bzDecompress(&stream);
    if (result == BZ_STREAM_END) return Decoded::kMember;
    // It returns with room left only if it wants more input, and it has had all.
    return result == BZ_OK && stream.avail_out == 0 ? Decoded::kSome : Decoded::kDamaged;
  }
  static void End(Stream& stream) { BZ2_bzDecompressEnd(&stream); }
};

struct XzOrLzma {
  using Stream = lzma_stream;
  static bool Begin(Stream& stream) {
    return lzma_auto_decoder(&stream, UINT64_MAX, LZMA_CONCATENATED) == LZMA_OK;
  }
  static Decoded Decode(Stream& stream) {
    const lzma_ret result = lzma_code(&stream, LZMA_FINISH);
    if (result == LZMA_OK) return Decoded::kSome;
    return result == LZMA_STREAM_END ? Decoded::kMember : Decoded::kDamaged;
  }
  static void End(Stream& stream) { lzma_end(&stream); }
};

// Several members in a row are one content.
template <typename Codec>
absl::Status Unpack(std::string& bytes, Collector& content, Watchdog& watchdog) {
  typename Codec::Stream stream = {};
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(bytes.data());
  stream.avail_in = static_cast<decltype(stream.avail_in)>(bytes.size());
  bool inside_member = false;
  const absl::Cleanup closer = [&] {
    if (inside_member) Codec::End(stream);
  };
  const auto read = [&](char* buffer) -> absl::StatusOr<std::size_t> {
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(buffer);
    stream.avail_out = kChunkBytes;
    while (stream.avail_out > 0 && (inside_member || stream.avail_in > 0)) {
      ESPALIER_RETURN_IF_ERROR(watchdog.Check());
      if (!inside_member && !Codec::Begin(stream)) {
        return absl::ResourceExhaustedError("out of memory");
      }
      const Decoded decoded = Codec::Decode(stream);
      inside_member = decoded == Decoded::kSome;
      if (!inside_member) Codec::End(stream);
      if (decoded == Decoded::kDamaged) {
        return absl::InvalidArgumentError("the compressed data is damaged or cut short");
      }
    }
    return kChunkBytes - stream.avail_out;
  };
  return content.Drain(read, watchdog);
}

// Null for bytes that are not compressed.
auto UnpackerFor(std::string_view bytes) -> decltype(&Unpack<Gzip>) {
  if (bytes.starts_with("\x1f\x8b")) return Unpack<Gzip>;
  if (bytes.starts_with("\xfd\x37zXZ\0"sv) || bytes.starts_with("\x5d\0\0"sv)) {
    return Unpack<XzOrLzma>;
  }
  const bool bzip2 = bytes.starts_with("BZh") && bytes.size() >= 10 &&
                     (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 2) == "\x17\x72");
  return bzip2 ? Unpack<Bzip2> : nullptr;
}

}  // namespace

// Large content is measured before it is stored, so that a bomb costs no memory.
absl::StatusOr<std::string> Decompress(std::string bytes, Watchdog& watchdog) {
  constexpr std::size_t kMostKeptUnmeasured = 16 << 20;
  const auto unpack = UnpackerFor(bytes);
  if (unpack == nullptr) return bytes;
  // Pages that stay untouched cost nothing, and a generous guess saves copying.
  for (std::size_t expected = std::min(bytes.size() * 64, kMostKeptUnmeasured);;) {
    Collector content = {"decompressed content", kMaxDecompressedBytes, expected,
                         std::max(expected, kMostKeptUnmeasured)};
    ESPALIER_RETURN_IF_ERROR(unpack(bytes, content, watchdog));
    if (content.bytes.size() == content.size) return std::move(content.bytes);
    expected = content.size;
  }
}

}  // namespace espalier::internal
