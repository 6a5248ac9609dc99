#include "kernels/reduce/cells.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "kernels/reduce/strands.hpp"

namespace shoal::kernels {
namespace {

/// Rises with x where that is positive, and is negative where x is.
SHOAL_INLINE double leading_bits(double x) {
  return static_cast<std::int32_t>(std::bit_cast<std::uint64_t>(x) >> 32);
}

SHOAL_FOR_ALL_VECTORS void find_cells(std::span<const double> values, bool by_bits, double low,
                                      double scale, double count, Cells::Index* cells) {
  const double last = count - 2;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double x = values[i];
    double place = ((by_bits ? leading_bits(x) : x) - low) * scale + 1;
    place = place > 0 ? place : 0;
    place = place < last ? place : last;
    place = x == kInfinity ? last + 1 : place;
    cells[i] = static_cast<Cells::Index>(std::isnan(x) ? count : place);
  }
}

struct Extremes {
  double low;
  double high;
};

/// The extremes of the finite values above `floor`.
SHOAL_FOR_ALL_VECTORS Extremes extremes_above(std::span<const double> values, double floor) {
  Strands low;
  Strands high;
  low.fill(kInfinity);
  high.fill(-kInfinity);
  in_strands(values.size(), [&](std::size_t s, std::size_t i) {
    const double x = values[i];
    const double for_low = x > floor ? x : kInfinity;
    const double for_high = x < kInfinity ? x : -kInfinity;
    low[s] = for_low < low[s] ? for_low : low[s];
    high[s] = for_high > high[s] ? for_high : high[s];
  });
  return {std::ranges::min(low), std::ranges::max(high)};
}

}  // namespace

Cells::Cells(double low, double high, Index count)
    : by_bits_(low > 0 && high > 4 * low),
      count_(count),
      low_(by_bits_ ? leading_bits(low) : low),
      scale_((count - 4) / ((by_bits_ ? leading_bits(high) : high) - low_)) {
  if (!(scale_ > 0 && scale_ < kInfinity)) scale_ = std::numeric_limits<double>::max();
}

Cells Cells::covering(std::span<const double> values, Index count) {
  Extremes range = extremes_above(values, -kInfinity);
  if (range.low == 0 && range.high > 0) range = extremes_above(values, 0);
  return {range.low, range.high, count};
}

void Cells::find(std::span<const double> values, Index* cells) const {
  find_cells(values, by_bits_, low_, scale_, count_, cells);
}

}  // namespace shoal::kernels
