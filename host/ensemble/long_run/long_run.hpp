#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shoal {

/// The law of one series after a burn-in, over time and over paths.
struct LongRun {
  struct Curve {
    std::vector<double> at;
    std::vector<double> value;
    std::vector<double> standard_error;
  };

  std::string name;
  // How it was sampled.
  double from = 0;
  double to = 0;
  double interval = 0;
  std::uint64_t paths = 0;

  double mean = 0;
  double mean_se = 0;
  double variance = 0;
  Curve density;          ///< It is at the edges of bins, so there is one more of those.
  Curve autocorrelation;  ///< At lags, from 0.
  /// At cycles per unit of time. It is one-sided: its integral from 0 upwards is the variance.
  Curve spectrum;
};

}  // namespace shoal
