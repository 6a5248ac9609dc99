#pragma once

#include "kernels/path/path.hpp"
#include "kernels/random/normals.hpp"

// The Ornstein-Uhlenbeck process, with the exact joint law of its value and its mean over a step.
// With y = h / (2 tau), the mean given both ends is normal; it weighs each end's deviation by
// tanh(y) / (2y) and has the variance v (1 - tanh(y)/y) / y.

namespace shoal::kernels {

SHOAL_INLINE void prepare_ou(const NoiseSetting& setting, double h, NoiseStep& step) {
  const double y = h / (2 * setting.tau);
  // The series avoids cancellation.
  const double shortfall_by_y =
      y < 0.01 ? y * (1. / 3 - y * y * (2. / 15 - y * y * (17. / 315))) : (1 - tanh(y) / y) / y;
  const double unit = h > 0 ? setting.variance / h : 0;
  step.decay = static_cast<Real>(expm1(-2 * y));
  step.value_deviation = static_cast<Real>(sqrt(-unit * expm1(-4 * y)));
  step.end_weight = static_cast<Real>(y > 0 ? tanh(y) / (2 * y) : 0.5);
  step.mean_deviation = static_cast<Real>(sqrt(unit * shortfall_by_y));
}

SHOAL_INLINE bool is_ou(int noise) {
  return Model::noise_kernel(noise) == NoiseKernel::kOrnsteinUhlenbeck;
}

/// Multiplies the normals of correlated noises by the segment's triangular matrix.
SHOAL_INLINE void correlate(StepNormals& normals, const Step& step) {
  SHOAL_UNROLL
  for (int row = Model::kCorrelatedNormals - 1; row >= 0; --row) {
    Reals sum = 0;
    SHOAL_UNROLL
    for (int column = 0; column <= row; ++column)
      sum = fma(normals[Model::correlated_normal(column)],
                Reals(step.segment.mixing[row * (row + 1) / 2 + column]), sum);
    normals[Model::correlated_normal(row)] = sum;
  }
}

SHOAL_INLINE void start_ou_noises(Path& path, const Step& step) {
  StepNormals normals{};
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    if (!is_ou(i)) continue;
    Array<Reals, 4> drawn;
    draw_normals<Real>(step.stream, 0, upper_address(Purpose::kOuStart, i), drawn);
    normals[Model::first_normal(i)] = drawn[0];
  }
  correlate(normals, step);
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    const NoiseStep& law = step.segment.noises[i];
    if (is_ou(i))
      path.noise.set(i, fma(normals[Model::first_normal(i)], Reals(law.start_deviation),
                            Reals(law.start_mean)));
  }
}

/// Moves the noise to the step's end and returns its mean over the step.
SHOAL_INLINE Reals advance_ou(Path& path, int i, const NoiseStep& law, const Reals& value_increment,
                              const Reals& mean_increment) {
  const Reals start = path.noise.high[i] - law.mean;
  const Reals change = fma(start, Reals(law.decay), value_increment * law.value_deviation);
  path.noise.add(i, change);
  return fma(fma(start, Reals(2), change), Reals(law.end_weight),
             fma(mean_increment, Reals(law.mean_deviation), Reals(law.mean)));
}

}  // namespace shoal::kernels
