#pragma once

#include "kernels/portability.hpp"

// Every use of random numbers, and the block of a path's stream that it reads. Purposes never
// share a block, so a new condition or observable changes no path.

namespace shoal::kernels {

enum class Purpose : U64 {
  kIncrements = 0,  ///< Normals, four to a block: per step the Wieners', then two for each OU.
  kSwitching = 1,   ///< By noise and switch: words 0 and 1 give the value and the next wait.
  kPassage = 2,     ///< By state, piece and step: words 0 and 1 give the bridge's low and high.
  kSplitting = 3,   ///< By four Wieners, piece and step: normals that divide a step's increments.
  kOuStart = 4,     ///< By noise: the first normal gives the stationary draw.
};

/// The upper word of a block's number: 6 bits of purpose, 15 of piece, 9 of source. The lower word
/// is the number of the step or switch.
SHOAL_INLINE constexpr U32 upper_address(Purpose purpose, U32 source, U32 piece = 0) {
  return static_cast<U32>(purpose) << 24 | piece << 9 | source;
}

}  // namespace shoal::kernels
