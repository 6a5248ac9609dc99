#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/report/report.hpp"

namespace shoal::report {

/// Each population's growth when rare. NaN marks what is missing.
struct GrowthRates {
  std::vector<std::string> populations;
  std::vector<double> index;
  std::vector<double> simulated;
  std::vector<double> low;  ///< `low` and `high` bound the simulated rate's 95% interval.
  std::vector<double> high;
};

Figure growth_figure(const GrowthRates& rates);

/// The eigenvalues of the equilibrium with that number, in the complex plane.
Figure spectrum_figure(std::size_t equilibrium, const std::string& location,
                       std::span<const double> real, std::span<const double> imaginary);

/// The mean of a quantity under the linearised model, with a band of two standard deviations.
Figure course_figure(const std::string& quantity, std::span<const double> time,
                     std::span<const double> mean, std::span<const double> variance, bool is_exact);

/// One state's moment over time. Either curve may be empty.
struct MomentCurves {
  std::string state;
  std::vector<double> exact;
  std::vector<double> closure;
};

/// The "first" or "second" moments of the deviations from the equilibrium.
Figure moment_figure(const std::string& order, std::span<const double> time,
                     const std::vector<MomentCurves>& curves);

}  // namespace shoal::report
