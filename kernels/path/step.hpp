#pragma once

#include "kernels/noise/ornstein_uhlenbeck.hpp"
#include "kernels/noise/switching.hpp"
#include "kernels/path/cut_step.hpp"

// One time step of a group of paths.

namespace shoal::kernels {

SHOAL_INLINE void take_step(Path& path, const Step& step, StepNormals normals, NextSwitches& next) {
  correlate(normals, step);
  Piece piece;
  piece.number = 0;
  piece.offset = 0;
  piece.length = step.segment.length;
  piece.touched = 0;
  piece.defers_fading = {};
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) piece.increments[j] = normals[j];

  piece.noise_at_start = path.noise.high;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    switch (Model::noise_kernel(i)) {
      case NoiseKernel::kOrnsteinUhlenbeck: {
        const int j = Model::first_normal(i);
        piece.noise_mean[i] =
            advance_ou(path, i, step.segment.noises[i], normals[j], normals[j + 1]);
        break;
      }
      case NoiseKernel::kSwitching:
        piece.noise_mean[i] = advance_switching(path, i, step, next[i]);
        break;
      // CutStep moves this noise, piece by piece.
      case NoiseKernel::kSwitchingThatCutsSteps: piece.noise_mean[i] = path.noise.high[i]; break;
    }
  }
  piece.noise_at_end = path.noise.high;

  bool found = false;
  if constexpr (Model::kCutsSteps) {
    found = CutStep(path, step, piece, next).take();
  } else {
    found = take_piece(path, step, piece, scheme_move(path, step, piece));
  }
  if (watch_other_conditions(path, step, step.segment.length)) found = true;
  if (Model::kAbsorbingConditions > 0 && found) settle(path, step, step.segment.length);
}

}  // namespace shoal::kernels
