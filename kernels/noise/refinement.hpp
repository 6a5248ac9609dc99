#pragma once

#include "kernels/noise/ornstein_uhlenbeck.hpp"
#include "kernels/random/increments.hpp"

// The normals of half a step, given those of the whole step. The normals of the two halves are a
// rotation of the whole step's normals and of as many new ones. They are therefore independent, and
// together give the same noise as the whole step.

namespace shoal::kernels {

constexpr Real kRootOfHalf = static_cast<Real>(0.70710678118654752);

/// Turns an OU noise's two normals for a whole step into those for one half. The whole step's
/// `value` combines the values of both halves. Its `mean` combines the sum of the halves' means
/// with the part of the midpoint value that the end value does not determine.
SHOAL_INLINE void refine_ou(const NoiseStep& half, bool second, const Reals& new_first,
                            const Reals& new_second, Reals& value, Reals& mean) {
  const Real kept = 1 + half.decay;
  const auto scale = static_cast<Real>(1 / sqrt(1.0 + kept * kept));
  const double by_middle = half.end_weight * half.value_deviation * scale;
  const double by_means = half.mean_deviation * kRootOfHalf;
  const double norm = sqrt(by_middle * by_middle + by_means * by_means);
  const auto cosine = static_cast<Real>(norm > 0 ? by_middle / norm : 1);
  const auto sine = static_cast<Real>(norm > 0 ? by_means / norm : 0);

  const Reals middle = mean * cosine + new_first * sine;
  const Reals means = mean * sine - new_first * cosine;
  value = (second ? value - middle * kept : value * kept + middle) * scale;
  mean = (second ? means - new_second : means + new_second) * kRootOfHalf;
}

template <Purpose Use>
SHOAL_INLINE StepNormals normals_of(const Step& step, U32 number) {
  Increments<Real, Model::kStepNormals, 1, Use> increments(step.stream);
  increments.start(number, step.segment.length);
  return increments.take(number);
}

SHOAL_INLINE StepNormals refined_normals(const Step& step) {
  const U32 whole = step.number / 2;
  const bool second = step.number % 2 == 1;
  StepNormals normals = normals_of<Purpose::kIncrements>(step, whole);
  const StepNormals added = normals_of<Purpose::kRefinement>(step, whole);
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j)
    normals[j] = (second ? normals[j] - added[j] : normals[j] + added[j]) * kRootOfHalf;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    if (!is_ou(i)) continue;
    const int j = Model::first_normal(i);
    refine_ou(step.segment.noises[i], second, added[j], added[j + 1], normals[j], normals[j + 1]);
  }
  return normals;
}

}  // namespace shoal::kernels
