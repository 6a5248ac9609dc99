#pragma once

#include <functional>
#include <vector>

namespace shoal::report {

/// A function's values at all combinations of some rising x and y, along x first.
struct Lattice {
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> values;
};

/// Polylines, each ended by a NaN. A lattice of one row gives single points instead, without NaNs.
struct Contour {
  std::vector<double> x;
  std::vector<double> y;
};

using Field = std::function<double(double x, double y)>;

/// Where the values turn positive, by marching squares. Each crossing is found by bisection if the
/// `field` behind the values is given, and else by interpolation. Nothing is drawn next to a NaN.
Contour zero_contour(const Lattice& lattice, const Field& field = {});

}  // namespace shoal::report
