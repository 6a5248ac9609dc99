#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace shoal {

inline constexpr std::size_t kDigestLength = 32;

/// XXH3's 128 bits of the parts in a row, in hexadecimal. Checkpoints depend on that choice.
std::string digest(std::span<const std::string_view> parts);
inline std::string digest(std::string_view text) { return digest({&text, 1}); }

}  // namespace shoal
