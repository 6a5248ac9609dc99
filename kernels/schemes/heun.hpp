#pragma once

#include "kernels/noise/wiener.hpp"
#include "kernels/schemes/euler.hpp"

// Heun's scheme on the drift, for Ito equations with any noise:
//   trial = u + f(u) h + g(u) dW,   change = (f(u) + f(trial)) h/2 + g(u) dW,
// with coefficients of the step's middle.
// For additive noise weak order 2 and strong order 1 (Kloeden and Platen (1992), 15.1).
// Other noise adds the terms of host/system/second_order.cpp, which keep the weak order at 2. The
// strong order is then 1 if the noise commutes, and else 1/2.

namespace shoal::kernels {

SHOAL_INLINE void add_second_order_terms(const Path& path, const Step& step, const Piece& piece,
                                         States& shock) {
  if constexpr (Model::kHasSecondOrderTerms) {
    const Scope<Real> start =
        step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
    const Wieners signs = Model::kUsesSigns ? random_signs(step, piece) : Wieners{};
    const States terms = Model::second_order(start, piece.increments.data(), signs.data(),
                                             piece.length, piece.fading_length());
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i) shock[i] = shock[i] + terms[i];
  }
}

SHOAL_INLINE Move move_by(Using<Scheme::kHeun> /*scheme*/, const Path& path, const Step& step,
                          const Piece& piece) {
  // Not a structured binding: NVRTC 13.0 loses one that is returned, if copying it is not trivial.
  EulerStage first = euler_stage(path, step, piece);
  Move& move = first.move;
  move.stage = with_open_outflows(trial_positions(path, move.change, step), path,
                                  piece.noise_at_end, step, piece);
  add_second_order_terms(path, step, piece, first.shock);

  States sum = Model::drift(step.scope(move.stage, piece.noise_at_end, piece.noise_mean));
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) sum[i] = first.drift[i] + sum[i];
  set_change(path, step, piece, 2, sum, piece.length * Real{0.5}, first.shock, move);
  // After an infinite death rate the population is 0, where the second stage's rate means nothing.
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    if (Model::state(i).logarithmic)
      move.change[i] = select(move.stage[i] == kLogOfZero, move.stage[i], move.change[i]);
  return move;
}

}  // namespace shoal::kernels
