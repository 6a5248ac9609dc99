#pragma once

#include <span>
#include <string>

// The data of SVG paths. Points that fall in one narrow column are reduced to its extremes, so that
// a figure's size does not grow with the saved times, and no spike is lost.

namespace shoal::report {

struct Point {
  double x;
  double y;
};

/// A line through the points, broken at those with NaN. A point on its own becomes a short dash.
std::string line_outline(std::span<const Point> points);

/// The area between two lines that share their rising x, broken where either has NaN.
std::string band_outline(std::span<const Point> one, std::span<const Point> other);

/// The rectangle with these opposite corners.
std::string box_outline(Point corner, Point opposite);

}  // namespace shoal::report
