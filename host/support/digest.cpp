#include "host/support/digest.hpp"

#include <fmt/format.h>

#define XXH_INLINE_ALL
// GCC cannot obey xxHash's forced inlining at -Og, as in the build with sanitizers.
#define XXH_NO_INLINE_HINTS 1
#include <xxhash.h>

namespace shoal {

std::string digest(std::span<const std::string_view> parts) {
  XXH3_state_t state{};
  XXH3_128bits_reset(&state);
  for (const std::string_view part : parts) XXH3_128bits_update(&state, part.data(), part.size());
  const XXH128_hash_t hash = XXH3_128bits_digest(&state);
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace shoal
