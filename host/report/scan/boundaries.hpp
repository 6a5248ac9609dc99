#pragma once

#include <string>
#include <vector>

#include "host/report/scan/contour.hpp"
#include "host/report/scan/scan_summary.hpp"

namespace shoal {
class Theory;
}

namespace shoal::report {

/// Where a rate changes its sign.
struct Boundary {
  std::string name;
  std::vector<Contour> in_slice;
  /// Interpolated from the scan's points, so only as exact as its grid.
  bool interpolated = false;
};

struct Boundaries {
  std::vector<Boundary> found;  ///< The boundaries that cross some slice.
  bool affordable = true;       ///< False if the search for boundaries was too costly.
};

/// The theory's quantities that are worth a figure.
std::vector<Measure> headline_measures(const Theory& theory);

/// Evaluates the theory between the scan's points, as finely as `seconds` allow. If that time does
/// not suffice, it interpolates the rates that the summary holds, as it always does for invasion
/// rates. `fixed` are the values that the user has set.
Boundaries find_boundaries(const Model& model, const Overrides& fixed, const ScanSummary& summary,
                           double seconds);

}  // namespace shoal::report
