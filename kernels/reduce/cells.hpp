#pragma once

#include <cstdint>
#include <span>

namespace shoal::kernels {

/// Divides a range of numbers into ordered cells, which a value finds without a search. A wide
/// range of positive numbers is divided by their bits, and so nearly by their logarithms. How well
/// the range suits the values affects only speed.
class Cells {
 public:
  using Index = std::int32_t;

  /// Of the `count` cells, the first takes what lies below `low`. The last two take what lies above
  /// `high`, and infinity.
  Cells(double low, double high, Index count);
  /// Covers the finite values, or the positive ones if none is negative.
  static Cells covering(std::span<const double> values, Index count);

  /// Writes each value's cell. No value has an earlier cell than a smaller one. NaN gets `count`.
  void find(std::span<const double> values, Index* cells) const;

 private:
  bool by_bits_;
  Index count_;
  double low_;
  double scale_;
};

}  // namespace shoal::kernels
