#pragma once

#include <string>
#include <vector>

#include "host/report/scan/contour.hpp"
#include "host/report/scan/scan_summary.hpp"

namespace shoal {
class Theory;
}

namespace shoal::report {

/// Where one of the theory's rates changes its sign.
struct Boundary {
  std::string name;
  std::vector<Contour> in_slice;
};

struct Boundaries {
  std::vector<Boundary> found;  ///< Those that cross some slice.
  bool affordable = true;       ///< Else they were not looked for.
  bool interpolated = false;    ///< Between the scan's points, and so only as exact as its grid.
};

/// The theory's quantities that are worth a figure.
std::vector<Measure> headline_measures(const Theory& theory);

/// Works out the theory between the scan's points, as finely as it can in that many `seconds`. If
/// they do not suffice, it interpolates the rates that the summary holds. `fixed` are the values
/// that the user has set.
Boundaries find_boundaries(const Model& model, const Overrides& fixed, const ScanSummary& summary,
                           double seconds);

}  // namespace shoal::report
