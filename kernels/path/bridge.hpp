#pragma once

#include "kernels/path/bounds.hpp"
#include "kernels/random/addresses.hpp"

// Between two steps a coordinate is a Brownian bridge. If its ends lie at distances a and b on one
// side of a level, it reaches the level with probability exp(-2ab/V), V being the variance that the
// step adds. So it does if ab <= V E/2 for an exponential draw E. One draw for each state and side
// serves all levels and the running extreme, which therefore agree with each other.

namespace shoal::kernels {

/// An upper bound on E/2, since the smallest uniform draw is 2^-33.
constexpr Real kLongestReach = 11.5;

SHOAL_INLINE Reals bridge_variance(const Path& path, int state, const Reals& side,
                                   const Reals& rate, const Step& step, const Piece& piece) {
  Reals variance = rate * piece.length;
  if constexpr (Model::kTriggerBarriers > 0)
    variance = select(piece.touched == side * static_cast<Real>(state + 1), Reals(0), variance);
  if (!Model::kHasAbsorbingWalls && !can_be_held(state)) return variance;
  return select(is_still(path, state, step), Reals(0), variance);
}

/// Draws V E/2. `side` is 1 towards lower values and -1 towards higher.
SHOAL_ROUTINE Reals bridge_reach(BridgeWords& words, const Stream& stream, U32 step, U32 piece,
                                 int state, const Reals& side, const Reals& variance) {
  const Words word = words.at(stream, step, piece, state, any(0 < side));
  return variance * scaled_log(uniform<Real>(word), Real{-0.5});
}

}  // namespace shoal::kernels
