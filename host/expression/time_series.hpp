#pragma once

#include <vector>

namespace shoal {

/// A measured function of time. It keeps its first and last values beyond its ends.
struct TimeSeries {
  std::vector<double> times;  ///< Strictly ascending.
  std::vector<double> values;
  bool interpolates = true;  ///< Otherwise a value holds until the next time.

  double at(double time) const;
};

}  // namespace shoal
