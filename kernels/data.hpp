#pragma once

#include "kernels/lanes/lanes.hpp"

// Look-up in measured time series. `data` starts with three numbers for each series: the index of
// its first time, its number of rows, and whether it interpolates. A series' values follow its
// times.

namespace shoal::kernels {

SHOAL_ROUTINE double look_up(const double* data, U64 series, double time) {
  const double* times = data + static_cast<U64>(data[3 * series]);
  const auto rows = static_cast<U32>(data[3 * series + 1]);
  const double* values = times + rows;
  // A time that rounding has left just before a row's time counts as that row's time.
  const double nudged = time + 1e-13 * abs(time);
  U32 row = 0;
  for (U32 count = rows; count > 1; count -= count / 2)
    if (times[row + count / 2] <= nudged) row += count / 2;
  if (data[3 * series + 2] == 0 || row + 1 == rows || time <= times[row]) return values[row];
  const double share = (time - times[row]) / (times[row + 1] - times[row]);
  return values[row] + share * (values[row + 1] - values[row]);
}

SHOAL_INLINE Lanes<double> look_up_each(const double* data, U64 series, const Lanes<double>& time) {
  return each_lane([&](double one) { return look_up(data, series, one); }, time);
}

}  // namespace shoal::kernels
