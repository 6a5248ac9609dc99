#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace shoal {

inline constexpr std::size_t kDigestLength = 32;

/// The 128-bit XXH3 hash of the concatenated parts, in hexadecimal. Checkpoints depend on this
/// choice of hash.
std::string digest(std::span<const std::string_view> parts);
inline std::string digest(std::string_view text) { return digest({&text, 1}); }

}  // namespace shoal
