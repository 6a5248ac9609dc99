#pragma once

#include "kernels/schemes/euler.hpp"

// Milstein's scheme for Ito equations whose noise commutes, L_j g_k = L_k g_j, where L_j
// differentiates along g_j:
//   change = Euler's + 1/2 sum over j, k of L_j g_k (dW_j dW_k - [j = k] h).
// Weak and strong order 1. Kloeden and Platen (1992), 10.3.

namespace shoal::kernels {

SHOAL_INLINE States milstein_change(const Path& path, const Step& step, const Piece& piece) {
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  const States correction = Model::milstein(start, piece.increments.data(), piece.length);
  States change = euler_change(path, step, piece);
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) change[i] = change[i] + correction[i];
  return change;
}

}  // namespace shoal::kernels
