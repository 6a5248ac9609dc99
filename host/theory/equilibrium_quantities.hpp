#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/theory/equilibrium.hpp"

namespace shoal::theory {

/// A single number of an equilibrium, which scans list and `shoal solve` accepts.
struct EquilibriumQuantity {
  std::string name;      ///< Such as "covariance.x.y".
  EquilibriumPart part;  ///< What must be worked out for it.
  std::function<Finding<double>(const EquilibriumFindings&)> read;
};

std::vector<EquilibriumQuantity> equilibrium_quantities(const Model& model);

}  // namespace shoal::theory
