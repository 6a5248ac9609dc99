#pragma once

#include <cstdint>
#include <span>

namespace shoal {

struct Interval {
  double low = 0;
  double high = 0;
};

/// The Clopper-Pearson interval for a probability. It covers at least as often as stated, at any
/// count, also when nothing or everything was hit.
Interval binomial_interval(std::uint64_t hits, std::uint64_t trials, double confidence = 0.95);

struct RepeatedEstimate {
  double mean = 0;
  double variation = 0;  ///< The repeats' standard deviation, as a share of their mean.
  Interval interval;
};

/// Combines independent unbiased estimates of a positive number. They are skewed to the right, so
/// Student's 95% interval is taken for the logarithm of their mean.
RepeatedEstimate estimate_from_repeats(std::span<const double> repeats);

/// The number of standard errors that a normal error exceeds, either way, with that probability.
double two_sided_normal_bound(double probability);

}  // namespace shoal
