#include "analysis/numerics/intervals.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>

#include <cmath>
#include <numbers>

namespace shoal {
namespace {

using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The point below which Beta(a, b) has the given share of its mass.
double beta_quantile(double a, double b, double share) {
  // The exact inversion slows down as both shapes grow. From here on a skewness-corrected normal
  // quantile is within 1e-5 standard deviations of it.
  constexpr double kLargeShape = 1e5;
  if (std::min(a, b) < kLargeShape) return boost::math::ibeta_inv(a, b, share, InDouble{});
  const double n = a + b;
  const double deviation = std::sqrt(a * b / (n + 1)) / n;
  const double skewness = 2 * (b - a) * std::sqrt(n + 1) / ((n + 2) * std::sqrt(a * b));
  const double z = -two_sided_normal_bound(2 * share);
  return a / n + deviation * (z + skewness * (z * z - 1) / 6);
}

}  // namespace

Interval binomial_interval(std::uint64_t hits, std::uint64_t trials, double confidence) {
  const double tail = (1 - confidence) / 2;
  const auto successes = static_cast<double>(hits);
  const auto failures = static_cast<double>(trials - hits);
  return {hits == 0 ? 0 : beta_quantile(successes, failures + 1, tail),
          hits == trials ? 1 : beta_quantile(successes + 1, failures, 1 - tail)};
}

RepeatedEstimate estimate_from_repeats(std::span<const double> repeats) {
  const auto count = static_cast<double>(repeats.size());
  double mean = 0;
  for (const double one : repeats) mean += one / count;
  if (mean == 0) return {};
  double squares = 0;
  for (const double one : repeats) squares += (one / mean - 1) * (one / mean - 1);
  const double variation = std::sqrt(squares / (count - 1));
  const double factor =
      std::exp(quantile(boost::math::students_t(count - 1), 0.975) * variation / std::sqrt(count));
  return {mean, variation, {mean / factor, mean * factor}};
}

double two_sided_normal_bound(double probability) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(probability);
}

}  // namespace shoal
