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

/// Lines, each ended by a NaN. On a lattice of one row they are single points, without the NaN.
struct Contour {
  std::vector<double> x;
  std::vector<double> y;
};

using Field = std::function<double(double x, double y)>;

/// Where the values turn positive, by marching squares. Each crossing is found by bisection if the
/// `field` behind the values is given, and else by interpolation. Nothing is drawn next to a NaN.
Contour zero_contour(const Lattice& lattice, const Field& field = {});

}  // namespace shoal::report
