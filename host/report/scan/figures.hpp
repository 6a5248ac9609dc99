#pragma once

#include "host/report/report.hpp"
#include "host/report/scan/boundaries.hpp"

namespace shoal::report {

/// A measure in each slice, under the theory's boundaries: a line along one axis, or a heat map
/// over two. A map with few rows is also drawn as a line for each.
std::vector<Figure> scan_figures(const ScanSummary& summary, std::size_t measure,
                                 const std::vector<Boundary>& boundaries);

/// Such as "r = 0.5, K = 2".
std::string describe(const Overrides& values);

}  // namespace shoal::report
