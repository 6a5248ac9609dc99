#pragma once

#include "kernels/noise/wiener.hpp"
#include "kernels/path/bounds.hpp"

// Heun's scheme on the drift, for Ito equations with any noise:
//   trial = u + f(u) h + g(u) dW,   change = (f(u) + f(trial)) h/2 + g(u) dW,
// with coefficients of the step's middle, so that one which jumps between steps costs no order.
// For additive noise weak order 2 and strong order 1 (Kloeden and Platen (1992), 15.1).
// Other noise adds the terms of host/system/second_order.cpp, which keep the weak order at 2. The
// strong order is then 1 if the noise commutes, and else 1/2.

namespace shoal::kernels {

SHOAL_INLINE States heun_change(const Path& path, const Step& step, const Piece& piece) {
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  const States first = Model::drift(start);
  States change = Model::diffusion(start, piece.increments.data());
  States trial;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    trial[i] = trial_position(path, i, fma(first[i], piece.length, change[i]));

  if constexpr (Model::kHasSecondOrderTerms) {
    const Wieners signs = Model::kUsesSigns ? random_signs(step, piece) : Wieners{};
    const States terms =
        Model::second_order(start, piece.increments.data(), signs.data(), piece.length);
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i) change[i] = change[i] + terms[i];
  }

  const States second = Model::drift(step.scope(trial, piece.noise_at_end, piece.noise_mean));
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    change[i] = fma(first[i] + second[i], piece.length * Real{0.5}, change[i]);
    // An infinite death rate leaves nothing whose rate could be asked again.
    if (Model::state(i).logarithmic)
      change[i] = select(trial[i] == kLogOfZero, trial[i], change[i]);
  }
  return change;
}

}  // namespace shoal::kernels
