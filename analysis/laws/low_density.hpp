#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

// Rates are often undefined where a population is exactly 0, as y/x and x*ln(x) are. Their limits
// are found by evaluating them at two vanishing densities: a limit exists where the two agree.

namespace shoal::theory {

struct LowDensity {
  double density;
  /// Varies the ratios of populations that vanish together. It differs between the two low
  /// densities, so that a value that depends on the direction of approach is not mistaken for a
  /// limit.
  double skew;

  double of(std::size_t population) const {
    return density * (1 + skew * static_cast<double>(population));
  }
  /// The density of a population that vanishes after a first one, and so stays far above that one.
  double of_later(std::size_t population) const {
    return std::sqrt(std::sqrt(density)) * (of(population) / density);
  }
};

/// The first gives the value, the second confirms it. Squares of both are still normal numbers.
inline constexpr std::array<LowDensity, 2> kLowDensities{{{1e-140, 0}, {1e-100, 0.7}}};

/// A smaller value is taken for 0: it comes only from evaluating at a low density instead of at 0.
inline constexpr double kRemnant = 1e-25;

/// The limit that the values at the two low densities show; NaN if they show no finite one.
inline double limit_of(double value, double confirmation) {
  const double size = std::max(std::abs(value), std::abs(confirmation));
  if (!std::isfinite(size) || !(std::abs(value - confirmation) <= 1e-6 * size + 1e-8)) return NAN;
  return std::abs(value) < kRemnant ? 0 : value;
}

}  // namespace shoal::theory
