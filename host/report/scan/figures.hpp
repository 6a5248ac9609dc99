#pragma once

#include "host/report/report.hpp"
#include "host/report/scan/boundaries.hpp"

namespace shoal::report {

/// Draws a measure in each slice, with the theory's boundaries on top: a line along one axis, or a
/// heat map over two. A map with few rows is also drawn as one line for each row.
std::vector<Figure> scan_figures(const ScanSummary& summary, std::size_t measure,
                                 const std::vector<Boundary>& boundaries);

/// The values as text, such as "r = 0.5, K = 2".
std::string describe(const Overrides& values);

}  // namespace shoal::report
