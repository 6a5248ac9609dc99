#pragma once

#include <array>
#include <cstddef>

#include "kernels/portability.hpp"

// The reductions are compiled ahead of time, so their loops get a version for each width of vector.
#if defined(__x86_64__) && !defined(__clang__)
#define SHOAL_FOR_ALL_VECTORS [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define SHOAL_FOR_ALL_VECTORS
#endif

// Sums are split into a fixed number of independent partial sums (strands), which compilers map to
// whatever vectors the processor has. The result has the same bits at every vector width.
// If the compiler unrolled the loop over the strands first, it would not vectorise it.
#define SHOAL_STRANDS _Pragma("GCC unroll 1")

namespace shoal::kernels {

constexpr std::size_t kStrands = 16;
using Strands = std::array<double, kStrands>;

/// Calls visit(strand, index) for each index below `count`.
template <class Visit>
SHOAL_INLINE void in_strands(std::size_t count, const Visit& visit) {
  const std::size_t whole = count / kStrands * kStrands;
  for (std::size_t i = 0; i < whole; i += kStrands) {
    SHOAL_STRANDS
    for (std::size_t s = 0; s < kStrands; ++s) visit(s, i + s);
  }
  SHOAL_STRANDS
  for (std::size_t i = whole; i < count; ++i) visit(i - whole, i);
}

}  // namespace shoal::kernels
