#pragma once

#include <span>

#include "host/ensemble/result.hpp"
#include "host/report/report.hpp"

namespace shoal::report {

/// The quantiles and the mean over time, with a few sample paths and marks at the `impulses`.
Figure fan_chart(std::span<const double> time, const SeriesResult& series,
                 std::span<const double> impulses);

/// The cumulative probability with its interval; on a logarithmic axis if it stays small.
Figure extinction_curve(std::span<const double> time, const ExtinctionResult& extinction,
                        std::span<const double> impulses);

/// The histogram at the time `end`.
Figure final_distribution(double end, const SeriesResult& series);

/// One series against another: sample paths, where they end, and the course of the medians.
Figure phase_portrait(const SeriesResult& x, const SeriesResult& y);

}  // namespace shoal::report
