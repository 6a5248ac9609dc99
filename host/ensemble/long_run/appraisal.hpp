#pragma once

#include "host/ensemble/long_run/series_sums.hpp"
#include "host/ensemble/result.hpp"

// How far the estimates of a long run can be trusted.

namespace shoal {

/// Whether the series changes by more than rounding.
bool varies(const LongRun& found);

/// The last lag at which the autocorrelation is clearly beyond the level.
std::size_t memory_of(const LongRun& found, double level);

void warn_of_trends(const LongRun& found, const SeriesSums& sums, Result& result);

/// Keeps the lags and frequencies that say something, and tells what limits them.
void trim(LongRun& found, const Sampling& sampling, Result& result);

}  // namespace shoal
