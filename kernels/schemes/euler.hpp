#pragma once

#include "kernels/path/sliding.hpp"

// The Euler-Maruyama scheme for Ito equations with any noise:
//   change = f(u) h + g(u) dW,   with coefficients of the step's start.
// Weak order 1; strong order 1/2, or 1 for additive noise.
// Kloeden and Platen, Numerical Solution of Stochastic Differential Equations (1992), 10.2.

namespace shoal::kernels {

/// The move, and the drift and the noise that it is made of.
struct EulerStage {
  Move move;
  States drift;
  States shock;
};

SHOAL_INLINE EulerStage euler_stage(const Path& path, const Step& step, const Piece& piece) {
  EulerStage first{};
  Move& move = first.move;
  move.start = move.stage =
      with_open_outflows(path.position.high, path, piece.noise_at_start, step, piece);
  first.drift = Model::drift(step.scope(move.start, piece.noise_at_start, piece.noise_mean));
  first.shock =
      Model::diffusion(step.scope(path.position.high, piece.noise_at_start, piece.noise_mean),
                       piece.increments.data());
  set_change(path, step, piece, 1, first.drift, piece.length, first.shock, move);
  return first;
}

SHOAL_INLINE Move move_by(Using<Scheme::kEuler> /*scheme*/, const Path& path, const Step& step,
                          const Piece& piece) {
  return euler_stage(path, step, piece).move;
}

}  // namespace shoal::kernels
