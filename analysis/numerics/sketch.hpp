#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernels/reduce/bins.hpp"

namespace shoal {

struct Histogram {
  std::vector<double> edges;  ///< A bin holds its left edge; the last one holds its right edge too.
  std::vector<std::uint64_t> counts;
};

/// A distribution in fixed memory: exact counts of the values at and between some edges, which are
/// chosen from a first sample. Bins are numbered as in kernels/reduce/bins.hpp.
class Sketch {
 public:
  Sketch() = default;

  /// Places its edges densely where the quantiles at these levels can be. If the sample is
  /// `complete`, it is the whole ensemble and those quantiles are exact. NaN is left out of
  /// the sample; as far as `population` counts it, it ranks above all numbers.
  static Sketch for_quantiles(std::span<const double> sample, std::size_t population,
                              std::span<const double> levels, bool complete);
  /// Places its edges evenly, or evenly in the logarithm if the sample spans over three decades.
  static Sketch for_histogram(std::span<const double> sample);

  /// An empty sketch with the given edges, such as those of another sketch.
  static Sketch with_edges(std::vector<double> edges) { return Sketch(std::move(edges)); }

  const std::vector<double>& edges() const { return edges_; }
  const std::vector<std::uint64_t>& counts() const { return counts_; }
  /// The request to count a row of saved values into these bins.
  kernels::Binning binning(std::uint64_t row) const;
  /// Adds the bin counts of further values.
  void add(std::span<const unsigned long long> counts);
  std::uint64_t total() const;

  /// The value with `rank` values before it. `min` and `max` bound all finite values.
  double order_statistic(std::uint64_t rank, double min, double max) const;
  /// Interpolates between order statistics, as NumPy and R do by default.
  double quantile(double level, double min, double max) const;
  Histogram histogram(double min, double max) const;

 private:
  explicit Sketch(std::vector<double> edges);

  std::vector<double> edges_;
  std::vector<std::uint64_t> counts_;
};

}  // namespace shoal
