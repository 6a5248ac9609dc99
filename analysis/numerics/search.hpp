#pragma once

#include <functional>
#include <optional>
#include <vector>

// Searches along one parameter. The function may be infinite, and is NaN where it is undefined.

namespace shoal::theory {

using Curve = std::function<double(double)>;

struct SearchRange {
  double low = 0;
  double high = 0;
  int intervals = 0;     ///< The number of intervals in the even grid that is tried first.
  double precision = 0;  ///< The relative precision of the result.

  std::vector<double> grid() const;
};

struct Crossing {
  double at = 0;
  bool is_jump = false;  ///< The function passes 0 without coming near it.
};

struct Crossings {
  std::optional<Crossing> lowest;
  std::vector<double> further;  ///< The rough positions of further crossings that the grid shows.
};

Crossings find_crossings(const Curve& f, const SearchRange& range);

/// Narrows down a crossing between two points whose values differ in sign. Gives nothing if the
/// function is undefined on the way.
std::optional<Crossing> refine_crossing(const Curve& f, double a, double b, double precision);

/// Where the function is least: the best point of the grid, refined between its neighbours.
/// Nothing if it is undefined on the whole grid.
std::optional<double> find_minimum(const Curve& f, const SearchRange& range);

}  // namespace shoal::theory
