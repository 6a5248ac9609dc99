#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "host/expression/expr.hpp"

// Interval arithmetic on the expression graph. It does not round outwards.

namespace shoal {

/// A closed range that contains every value of an expression, and perhaps more.
struct Enclosure {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }
  bool within(double size) const { return -size <= low && high <= size; }
};

/// The smallest range that holds the numbers; everything if one of them is not a number.
template <class... Numbers>
Enclosure hull(Numbers... numbers) {
  if ((std::isnan(numbers) || ...)) return {};
  return {std::min({numbers...}), std::max({numbers...})};
}

inline bool is_point(const Enclosure& a) { return a.low == a.high; }

inline Enclosure magnitude(const Enclosure& a) {
  return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)};
}

/// The outcome of a comparison, if it is the same throughout the two ranges.
std::optional<bool> compare(Op op, const Enclosure& a, const Enclosure& b);

/// The range of a node's operation, given the ranges of its arguments. Unused entries of
/// `arguments` must be points.
Enclosure enclose(const Expr& node, const std::array<Enclosure, 3>& arguments);

}  // namespace shoal
