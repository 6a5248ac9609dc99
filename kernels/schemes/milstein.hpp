#pragma once

#include "kernels/schemes/euler.hpp"

// Milstein's scheme for Ito equations whose noise commutes, L_j g_k = L_k g_j, where L_j
// differentiates along g_j:
//   change = Euler's + 1/2 sum over j, k of L_j g_k (dW_j dW_k - [j = k] h).
// Weak and strong order 1. Kloeden and Platen (1992), 10.3.

namespace shoal::kernels {

SHOAL_INLINE Move move_by(Using<Scheme::kMilstein> /*scheme*/, const Path& path, const Step& step,
                          const Piece& piece) {
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  Move move = euler_stage(path, step, piece).move;
  const States terms =
      Model::milstein(start, piece.increments.data(), piece.length, piece.fading_length());
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) move.change[i] = move.change[i] + terms[i];
  return move;
}

}  // namespace shoal::kernels
