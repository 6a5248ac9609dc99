#pragma once

#include <cmath>

#include "kernels/launch.hpp"

// Summaries of a set of paths at one saved time, and how those of two neighbouring sets merge
// (Pebay, Sandia report SAND2008-6212). Unlike the rest of kernels/, reduce/ is compiled ahead of
// time.

namespace shoal::kernels {

/// A power of two near the range of some values. Moments are held in this unit, so that the fourth
/// powers of populations near 1e-300 or 1e300 stay in range.
SHOAL_INLINE double unit_for(double min, double max) {
  constexpr double kSmallest = 0x1p-1022;
  const double half_range = max / 2 - min / 2;
  if (!(half_range > kSmallest && half_range < kInfinity)) return kSmallest;
  int exponent = 0;
  std::frexp(half_range, &exponent);
  return std::ldexp(1.0, exponent - 1);
}

/// The moments of one series, over the paths that have not failed.
struct Moments {
  U64 count = 0;
  double mean = 0;  ///< Not finite if any value is not finite.
  double min = kInfinity;
  double max = -kInfinity;
  /// Sums of the powers of (value - mean) / unit().
  double m2 = 0;
  double m3 = 0;
  double m4 = 0;

  SHOAL_INLINE double unit() const { return unit_for(min, max); }

  SHOAL_INLINE Moments in_unit(double other) const {
    const double r = unit() / other;
    return {count, mean, min, max, m2 * r * r, m3 * r * r * r, m4 * r * r * r * r};
  }
};

/// The mean of values with this sum. If they are all equal, the result is exactly that value.
SHOAL_INLINE double mean_of(double sum, U64 count, double min, double max) {
  if (count == 0) return 0;
  const double mean = sum / static_cast<double>(count);
  return min == max && !std::isnan(mean) ? min : mean;
}

SHOAL_INLINE Moments merge(const Moments& left, const Moments& right) {
  if (right.count == 0) return left;
  if (left.count == 0) return right;
  Moments all{left.count + right.count, 0, std::fmin(left.min, right.min),
              std::fmax(left.max, right.max)};
  const double unit = all.unit();
  const Moments a = left.in_unit(unit);
  const Moments b = right.in_unit(unit);
  const auto n = static_cast<double>(all.count);
  const double p = static_cast<double>(a.count) / n;
  const double q = static_cast<double>(b.count) / n;
  const double d = (b.mean - a.mean) / unit;
  const double between = d * d * n * p * q;
  all.mean = a.mean + (b.mean - a.mean) * q;
  all.m2 = a.m2 + b.m2 + between;
  all.m3 = a.m3 + b.m3 + between * d * (p - q) + 3 * d * (p * b.m2 - q * a.m2);
  all.m4 = a.m4 + b.m4 + between * d * d * (p * p - p * q + q * q) +
           6 * d * d * (p * p * b.m2 + q * q * a.m2) + 4 * d * (p * b.m3 - q * a.m3);
  return all;
}

/// The co-moment of two series.
struct CoMoment {
  U64 count = 0;
  double first_mean = 0;
  double second_mean = 0;
  double sum = 0;  ///< The sum of the products of their deviations.
};

SHOAL_INLINE CoMoment merge(const CoMoment& a, const CoMoment& b) {
  if (b.count == 0) return a;
  if (a.count == 0) return b;
  const double q = static_cast<double>(b.count) / static_cast<double>(a.count + b.count);
  const double first = b.first_mean - a.first_mean;
  const double second = b.second_mean - a.second_mean;
  return {a.count + b.count, a.first_mean + first * q, a.second_mean + second * q,
          a.sum + b.sum + first * second * static_cast<double>(a.count) * q};
}

/// Pairs of series are stored in the order (1,0), (2,0), (2,1), (3,0) and so on.
SHOAL_INLINE constexpr U32 pair_index(U32 later, U32 earlier) {
  return later * (later - 1) / 2 + earlier;
}
SHOAL_INLINE constexpr U32 pair_count(U32 series) { return pair_index(series, 0); }

/// The counts of paths for one extinction condition.
struct Census {
  U64 extinct = 0;
  U64 unknown = 0;  ///< Paths that failed before the condition held.
};

SHOAL_INLINE Census merge(const Census& a, const Census& b) {
  return {a.extinct + b.extinct, a.unknown + b.unknown};
}

/// Evidence from the paths of unstable steps, and of amounts that were added to populations to keep
/// them from going negative.
struct StepProblems {
  U64 unstable = 0;  ///< Paths with an unstable step.
  double fastest_rate = 0;
  double unstable_state = 0;  ///< The state to blame in the unstable path with the fastest rate.
  double made_up = 0;         ///< The added amounts, summed over the paths.
  double most_made_up = 0;
  double made_up_state = 0;  ///< The state to blame in the path with the largest added amount.
};

/// `value` gives a path's entry in a row of a save.
template <class Reader>
SHOAL_INLINE StepProblems step_problems_of(SaveRows rows, const Reader& value) {
  const double state = value(rows.unstable_state());
  const double made_up = value(rows.made_up());
  return {state > 0 ? 1U : 0U,        value(rows.fastest_rate()), state - 1, made_up, made_up,
          value(rows.made_up_state())};
}

SHOAL_INLINE StepProblems merge(const StepProblems& a, const StepProblems& b) {
  const bool blames_b = b.unstable > 0 && (a.unstable == 0 || b.fastest_rate > a.fastest_rate);
  const StepProblems& needier = b.most_made_up > a.most_made_up ? b : a;
  return {a.unstable + b.unstable,
          b.fastest_rate > a.fastest_rate ? b.fastest_rate : a.fastest_rate,
          blames_b ? b.unstable_state : a.unstable_state,
          a.made_up + b.made_up,
          needier.most_made_up,
          needier.made_up_state};
}

struct Health {
  U64 clippings = 0;
  U64 failed = 0;
  // The next three fields describe the failed path with the lowest number.
  U64 path = 0;
  double failed_at = 0;
  double failure = 0;  ///< A failure_code.
  StepProblems step_problems;
};

SHOAL_INLINE Health merge(const Health& a, const Health& b) {
  Health all = a.failed > 0 && (b.failed == 0 || a.path < b.path) ? a : b;
  all.clippings = a.clippings + b.clippings;
  all.failed = a.failed + b.failed;
  all.step_problems = merge(a.step_problems, b.step_problems);
  return all;
}

template <class Reader>
SHOAL_INLINE Health health_of(SaveRows rows, U64 path, const Reader& value) {
  const double failed_at = value(rows.failed_at());
  if (failed_at == kInfinity) return {};
  const auto clippings = static_cast<U64>(value(rows.clippings()));
  if (std::isnan(failed_at)) return {clippings, 0, 0, 0, 0, step_problems_of(rows, value)};
  return {clippings, 1, path, failed_at, value(rows.failure()), step_problems_of(rows, value)};
}

}  // namespace shoal::kernels
