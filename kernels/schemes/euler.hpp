#pragma once

#include "kernels/path/path.hpp"

// The Euler-Maruyama scheme for Ito equations with any noise:
//   change = f(u) h + g(u) dW,   with coefficients of the step's start.
// Weak order 1; strong order 1/2, or 1 for additive noise.
// Kloeden and Platen, Numerical Solution of Stochastic Differential Equations (1992), 10.2.

namespace shoal::kernels {

SHOAL_INLINE States euler_change(const Path& path, const Step& step, const Piece& piece) {
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  const States drift = Model::drift(start);
  States change = Model::diffusion(start, piece.increments.data());
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) change[i] = fma(drift[i], piece.length, change[i]);
  return change;
}

}  // namespace shoal::kernels
