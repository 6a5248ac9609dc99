#pragma once

#include <cmath>

#include "kernels/launch.hpp"

// What splitting does to each particle between two stages. A particle has a weight, its share of
// the probability. It expects more offspring the larger its weight times its score, and they
// divide its weight by that expectation. So no score can bias the estimate; a poor one only widens
// its interval. Masses are integers, so that their sums do not depend on the order.

namespace shoal::kernels {

constexpr U32 kMostFeatures = 32;
constexpr U32 kCurvedFeatures = 8;
constexpr U32 kMostOutlooks = 12;
constexpr U32 kMostLevels = 64;

/// Descending thresholds, each of which halves the probability of being at or below it.
struct Levels {
  U64 count = 0;
  double thresholds[kMostLevels] = {};

  /// 2 to the power of the number that the value has reached.
  SHOAL_INLINE double odds(double value) const {
    double power = 1;
    for (U32 level = 0; level < count && value <= thresholds[level]; ++level) power *= 2;
    return power;
  }
};

/// The ways in which a particle can be close to extinction; a lower value is closer.
enum class Danger : U32 {
  kDistance,  ///< Now.
  kOutlook,   ///< By the bleakest linear forecast, which follows drift, seasons and coloured noise.
  kDip,       ///< By a quadratic forecast of the coming minimum, which follows oscillations.
};
constexpr U32 kDangers = 3;

/// Of one stage. A particle's features are the series of a save; the first is its distance from
/// extinction. Forecasts are made from the features less their centres.
struct Score {
  U32 features = 0;
  U32 outlooks = 0;
  double centres[kMostFeatures] = {};
  /// Each gives a later distance in units of its own error.
  double intercepts[kMostOutlooks] = {};
  double slopes[kMostOutlooks][kMostFeatures] = {};
  double dip_slopes[kMostFeatures] = {};
  double dip_curvatures[kCurvedFeatures][kCurvedFeatures] = {};  ///< Up to the diagonal.
  Levels levels[kDangers];

  /// `values` points at the particle's first feature.
  SHOAL_INLINE void measure(const double* values, U64 stride, double* dangers) const {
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
    dangers[static_cast<U32>(Danger::kDistance)] = values[0];
    dangers[static_cast<U32>(Danger::kOutlook)] = bleakest;
    dangers[static_cast<U32>(Danger::kDip)] = dip;
  }

  /// Gives each level of each danger about as many particles, so that any danger may be the wrong
  /// one. The constant part keeps a third of them on ordinary paths, in case all are.
  SHOAL_INLINE double of(const double* values, U64 stride) const {
    double dangers[kDangers];
    measure(values, stride, dangers);
    double score = 0;
    for (U32 d = 0; d < kDangers; ++d)
      score += levels[d].odds(dangers[d]) + static_cast<double>(levels[d].count) / 4;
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
  double* extinct;  ///< The weight that has died out in this slot.
  double* unknown;  ///< And that has failed.
  double* shares;   ///< Weight for each unit of mass.
  U64* masses;      ///< Summed up to each particle, once they are scanned.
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

  /// The root closes half the gap to the score's ideal in each stage, so that a score which
  /// flickers costs few lineages. A typical mass is some ten thousands; the cap keeps sums in
  /// range.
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
