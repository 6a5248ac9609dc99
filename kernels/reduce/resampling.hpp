#pragma once

#include <cmath>

#include "kernels/launch.hpp"

// What splitting does to each particle between two stages. A particle has a weight, its share of
// the probability. Its expected number of offspring grows with its weight times its score, and each
// offspring gets its weight divided by that number. So no score can bias the estimate; a poor score
// only widens the interval. The masses that resampling draws by are integers, so that their sums do
// not depend on the order.

namespace shoal::kernels {

constexpr U32 kMostFeatures = 32;
constexpr U32 kCurvedFeatures = 8;
constexpr U32 kMostOutlooks = 12;
constexpr U32 kMostLevels = 64;

/// Descending thresholds, each of which halves the probability of being at or below it.
struct Levels {
  U64 count = 0;
  double thresholds[kMostLevels] = {};

  /// 2 to the power of the number of thresholds that the value has reached.
  SHOAL_INLINE double odds(double value) const {
    double power = 1;
    for (U32 level = 0; level < count && value <= thresholds[level]; ++level) power *= 2;
    return power;
  }
};

/// The ways in which a particle can be close to extinction; a lower value is closer.
enum class Closeness : U32 {
  kDistance,         ///< The present distance from extinction.
  kLinearForecast,   ///< The lowest linear forecast, which follows drift, seasons and coloured
                     ///< noise.
  kMinimumForecast,  ///< A quadratic forecast of the coming minimum, which follows oscillations.
};
constexpr U32 kClosenesses = 3;

/// The score function of one stage. A particle's features are the series of a save; the first is
/// its distance from extinction. Forecasts are made from the features minus their centres.
struct Score {
  U32 features = 0;
  U32 outlooks = 0;
  double centres[kMostFeatures] = {};
  /// The linear forecasts. Each predicts a later distance, in units of the forecast's own error.
  double intercepts[kMostOutlooks] = {};
  double slopes[kMostOutlooks][kMostFeatures] = {};
  double dip_slopes[kMostFeatures] = {};
  /// The lower triangle, with the diagonal.
  double dip_curvatures[kCurvedFeatures][kCurvedFeatures] = {};
  Levels levels[kClosenesses];

  /// `values` points at the particle's first feature.
  SHOAL_INLINE void measure(const double* values, U64 stride, double* closenesses) const {
    double deviations[kMostFeatures];
    double dip = 0;
    for (U32 i = 0; i < features; ++i) {
      const double deviation = values[i * stride] - centres[i];
      // The logarithm of a population at zero tells nothing.
      deviations[i] = std::fabs(deviation) < kInfinity ? deviation : 0;
      double slope = dip_slopes[i];
      for (U32 j = 0; i < kCurvedFeatures && j <= i; ++j)
        slope += dip_curvatures[i][j] * deviations[j];
      dip += slope * deviations[i];
    }
    double bleakest = kInfinity;
    for (U32 k = 0; k < outlooks; ++k) {
      double forecast = intercepts[k];
      for (U32 i = 0; i < features; ++i) forecast += slopes[k][i] * deviations[i];
      bleakest = forecast < bleakest ? forecast : bleakest;
    }
    closenesses[static_cast<U32>(Closeness::kDistance)] = values[0];
    closenesses[static_cast<U32>(Closeness::kLinearForecast)] = bleakest;
    closenesses[static_cast<U32>(Closeness::kMinimumForecast)] = dip;
  }

  /// A particle's score. It gives each level of each danger about the same number of particles, so
  /// a misleading danger does little harm. The constant term keeps a third of the particles on
  /// ordinary paths, in case all the dangers mislead.
  SHOAL_INLINE double of(const double* values, U64 stride) const {
    double closenesses[kClosenesses];
    measure(values, stride, closenesses);
    double score = 0;
    for (U32 d = 0; d < kClosenesses; ++d)
      score += levels[d].odds(closenesses[d]) + static_cast<double>(levels[d].count) / 4;
    return score;
  }
};

/// Independent repeats side by side, each of `particles` particles. Pointers are to the engine's
/// memory, and arrays have an entry for each particle.
struct ParticleSet {
  const double* values;  ///< The latest save.
  U32 stride;
  SaveRows rows;
  U32 condition;
  U32 particles;
  U32 count;
  double* weights;
  double* extinct;  ///< The total weight of the particles that went extinct in this slot.
  double* unknown;  ///< The total weight of the particles that failed in this slot.
  double* shares;   ///< The particle's weight divided by its mass.
  U64* masses;      ///< Resampling masses; cumulative after the prefix sum.
  U32* parents;

  SHOAL_INLINE void start(U32 i) const {
    weights[i] = 1.0 / particles;
    extinct[i] = unknown[i] = 0;
  }

  SHOAL_INLINE void collect_absorbed(U32 i) const {
    const double time = values[U64{rows.extinct_at(condition)} * stride + i];
    if (time == kInfinity) return;
    (time < kInfinity ? extinct : unknown)[i] += weights[i];
    weights[i] = 0;
  }

  /// Sets a particle's mass. The square root moves the weights only halfway to the score's ideal in
  /// each stage, so that a noisy score costs few lineages. A typical mass is some tens of
  /// thousands; the cap keeps sums in range.
  SHOAL_INLINE void weigh(U32 i, const Score& score) const {
    const double mass = std::sqrt(weights[i] * score.of(values + i, stride) * particles) * 4096;
    masses[i] = weights[i] > 0 ? static_cast<U64>(mass < 0x1p30 ? mass : 0x1p30) + 1 : 0;
    shares[i] = weights[i] > 0 ? weights[i] / static_cast<double>(masses[i]) : 0;
  }

  /// Systematic resampling, with one offset in (0, 1) for each repeat.
  SHOAL_INLINE void choose_parent(U32 i, const double* offsets) const {
    const U32 first = i - i % particles;
    const U64 before = first == 0 ? 0 : masses[first - 1];
    const U64 total = masses[first + particles - 1] - before;
    const double spacing = static_cast<double>(total) / particles;
    const auto place = static_cast<U64>((i - first + offsets[i / particles]) * spacing);
    const U64 target = before + (place < total ? place : total - 1);
    U32 parent = first;
    for (U32 left = particles; total > 0 && left > 1; left -= left / 2)
      if (masses[parent + left / 2 - 1] <= target) parent += left / 2;
    parents[i] = parent;
    weights[i] = shares[parent] * spacing;
  }
};

}  // namespace shoal::kernels
