#include "tests/virtual_device/runtime/image.hpp"

#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "tests/virtual_device/violation.hpp"

namespace shoal::virtual_device {
namespace {

// The toolkit has no header for the inside of a fat binary. These are the fields that matter, as
// nvcc 13 lays them out; the suite reads a binary with several architectures.
constexpr std::string_view kFatMagic = "\x50\xed\x55\xba";

struct FatHeader {
  std::uint32_t magic;
  std::uint16_t version;
  std::uint16_t header_bytes;
  std::uint64_t content_bytes;
};

struct FatEntry {
  static constexpr std::uint16_t kPtx = 1;

  std::uint16_t kind;
  std::uint16_t version;
  std::uint32_t header_bytes;
  std::uint64_t content_bytes;
  std::uint32_t compressed_bytes;
  std::uint32_t unused[2];
  std::int32_t architecture;
};

template <typename T>
T read_struct(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

bool begins_with(const char* image, std::string_view magic) {
  return std::string_view(image, strnlen(image, magic.size())) == magic;
}

SelectedPtx select_from_fat_binary(const char* image, int architecture) {
  const auto header = read_struct<FatHeader>(image);
  const char* const end = image + header.header_bytes + header.content_bytes;
  SelectedPtx selected{cudaErrorNoKernelImageForDevice, {}};
  int newest = 0;
  for (const char* at = image + header.header_bytes; at < end;) {
    const auto entry = read_struct<FatEntry>(at);
    const char* const content = at + entry.header_bytes;
    at = content + entry.content_bytes;
    if (entry.kind != FatEntry::kPtx) continue;
    if (entry.architecture > architecture || entry.architecture <= newest) continue;
    if (entry.compressed_bytes != 0)
      violation("embedded PTX is compressed; use nvcc --no-compress");
    newest = entry.architecture;
    selected = {cudaSuccess, {content, strnlen(content, entry.content_bytes)}};
  }
  return selected;
}

// The number that follows `label` in a null-terminated text, or 0.
long number_after(const char* text, const char* label) {
  const char* const found = std::strstr(text, label);
  return found ? std::strtol(found + std::strlen(label), nullptr, 10) : 0;
}

}  // namespace

SelectedPtx select_ptx(const void* image, int architecture) {
  const char* const bytes = static_cast<const char*>(image);
  if (begins_with(bytes, kFatMagic)) return select_from_fat_binary(bytes, architecture);
  if (begins_with(bytes, "\177ELF")) return {cudaErrorNoKernelImageForDevice, {}};
  const long target = number_after(bytes, ".target sm_");
  if (target == 0 || target > architecture) return {cudaErrorInvalidPtx, {}};
  return {cudaSuccess, bytes};
}

}  // namespace shoal::virtual_device
