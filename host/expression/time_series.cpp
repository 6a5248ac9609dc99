#include "host/expression/time_series.hpp"

#include <algorithm>
#include <cmath>

namespace shoal {

double TimeSeries::at(double time) const {
  // A time that rounding has left just before a row's time counts as that row's time.
  const double nudged = time + 1e-13 * std::abs(time);
  const auto next = std::ranges::upper_bound(times, nudged) - times.begin();
  if (next == 0) return values.front();
  if (!interpolates || next == std::ssize(times)) return values[next - 1];
  const double share = std::max(0.0, time - times[next - 1]) / (times[next] - times[next - 1]);
  return std::lerp(values[next - 1], values[next], share);
}

}  // namespace shoal
