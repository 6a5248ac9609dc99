#pragma once

#include "kernels/path/passage.hpp"
#include "kernels/schemes/euler.hpp"
#include "kernels/schemes/heun.hpp"
#include "kernels/schemes/milstein.hpp"

// Moving a group of paths through a step, or through one piece of it.

namespace shoal::kernels {

SHOAL_INLINE States scheme_change(const Path& path, const Step& step, const Piece& piece) {
  if constexpr (Model::kScheme == Scheme::kHeun) return heun_change(path, step, piece);
  if constexpr (Model::kScheme == Scheme::kMilstein) return milstein_change(path, step, piece);
  return euler_change(path, step, piece);
}

/// Returns whether a barrier was crossed.
SHOAL_INLINE bool take_piece(Path& path, const Step& step, const Piece& piece,
                             const States& change) {
  const Sums<Model::kStates> before = path.position;
  apply_change(path, change, step, piece);
  const bool crossed = watch_barriers(path, before, step, piece);
  if (Model::kAbsorbingConditions > 0 && crossed) hold_absorbed(path);
  accumulate(path, before, step, piece);
  return crossed;
}

}  // namespace shoal::kernels
