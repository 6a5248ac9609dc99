#pragma once

#include "kernels/lanes/scalar.hpp"

// Poisson and binomial counts, by inversion: each is the quantile at the level of a normal draw.
// A small change of the mean then changes a count by little or nothing, so paths stay together
// across precisions, steps and the points of a scan.

namespace shoal::kernels {

/// A binomial law with chance <= 1/2. The Poisson law is the case of chance 0 and infinite trials.
struct CountLaw {
  /// Below this variance the expansion in `quantile` is not tried.
  static constexpr double kSmallVariance = 10;

  double mean;
  double chance;
  double trials;

  SHOAL_INLINE double variance() const { return mean * (1 - chance); }
  /// P(k + 1) / P(k)
  SHOAL_INLINE double ratio(double k) const {
    return (mean - k * chance) / ((k + 1) * (1 - chance));
  }

  /// Adds up probabilities, from `term` at k, until they reach the level.
  SHOAL_INLINE double search(double k, double last, double term, double level) const {
    double sum = term;
    while (sum < level && k < last) {
      term *= ratio(k++);
      sum += term;
    }
    return k;
  }

  SHOAL_INLINE double exact_quantile(double normal) const {
    const double level = erfc(normal * -0.70710678118654752) / 2;
    const double reach = 9 * sqrt(variance()) + 20;
    const double last = trials < mean + reach ? trials : floor(mean + reach);
    if (mean < reach)
      return search(0, last, exp(chance > 0 ? trials * log1p(-chance) : -mean), level);
    // Normalising by the sum is more accurate than logarithms of large factorials.
    const double first = floor(mean - reach);
    double total = 0;
    double term = 1;
    for (int i = 0; first + i <= last; ++i) {
      total += term;
      term *= ratio(first + i);
    }
    return search(first, last, 1 / total, level);
  }

  /// The Cornish-Fisher expansion gives the count unless it falls within a margin of a whole
  /// number, which seldom happens. The margin is twice the error bound of Giles (ACM TOMS 42, 2016)
  /// for the Poisson law; the binomial's error has the same terms.
  SHOAL_INLINE double quantile(double w) const {
    constexpr double kBeyondRounding = 1e9;
    if (variance() < kSmallVariance) return exact_quantile(w);
    const double deviation = sqrt(variance());
    const double spread = chance * (1 - chance);
    const double x = mean + deviation * w + (2 + 2 * chance + (1 - 2 * chance) * w * w) / 6 +
                     w * (14 * spread - 2 - (1 + 2 * spread) * w * w) / (72 * deviation);
    const double margin = (4 + w * w * (2 + w * w)) / (80 * variance());
    const bool decided = abs(w) < deviation && floor(x - margin) == floor(x + margin);
    return decided || variance() > kBeyondRounding ? floor(x) : exact_quantile(w);
  }
};

SHOAL_ROUTINE double poisson_quantile(double mean, double normal) {
  if (!(mean < kInfinity)) return kNotANumber;
  return mean == 0 ? 0 : CountLaw{mean, 0, kInfinity}.quantile(normal);
}

SHOAL_ROUTINE double binomial_quantile(double trials, double chance, double normal) {
  if (!(trials < kInfinity && chance <= 1)) return kNotANumber;
  const bool mirrored = chance > 0.5;
  const double smaller = mirrored ? 1 - chance : chance;
  const double mean = trials * smaller;
  const double count =
      mean == 0 ? 0 : CountLaw{mean, smaller, trials}.quantile(mirrored ? -normal : normal);
  return mirrored ? trials - count : count;
}

}  // namespace shoal::kernels
