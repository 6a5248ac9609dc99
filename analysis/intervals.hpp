#pragma once

#include <cstdint>

namespace shoal {

struct Interval {
  double low = 0;
  double high = 0;
};

/// The Clopper-Pearson interval for a probability. It covers at least as often as stated, at any
/// count, also when nothing or everything was hit.
Interval binomial_interval(std::uint64_t hits, std::uint64_t trials, double confidence = 0.95);

/// The number of standard errors that a normal error exceeds, either way, with that probability.
double two_sided_normal_bound(double probability);

}  // namespace shoal
