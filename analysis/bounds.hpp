#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "host/model/values.hpp"

namespace shoal::theory {

/// A closed range that contains every value of an expression, and perhaps more.
struct Bounds {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  bool is_finite() const { return std::isfinite(low) && std::isfinite(high); }
  bool within(double size) const { return -size <= low && high <= size; }
};

/// Interval arithmetic over every time, firing and value of the coloured noises.
class Bounder {
 public:
  /// Keeps a pointer to the values.
  Bounder(const Model& model, const Values& values);

  Bounds operator()(const Expr& e, std::span<const Bounds> states) const;

 private:
  const Values* values_;
  Bounds time_;
  std::vector<Bounds> noises_;
};

}  // namespace shoal::theory
