#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace shoal {

/// A value of a sample, and how many of the sample's values are below it and equal to it.
struct OrderStatistic {
  double value = 0;
  std::size_t below = 0;
  std::size_t ties = 0;
};

/// The distinct values that have these ranks, in order. Ranks count from 0, and those beyond the
/// last number are ignored, as is NaN. Only values near the ranks are sorted.
std::vector<OrderStatistic> order_statistics(std::span<const double> sample,
                                             std::vector<std::size_t> ranks);

}  // namespace shoal
