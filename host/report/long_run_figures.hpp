#pragma once

#include <vector>

#include "host/ensemble/long_run/long_run.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// The stationary density, the autocorrelation and the spectrum, as far as the series has them.
std::vector<Figure> long_run_figures(const LongRun& found);

}  // namespace shoal::report
