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

/// The least spectral abscissa among the equilibria without a population. It is negative exactly if
/// one of them is stable. Throws LeftOut if there is none, or a continuum.
double boundary_abscissa(std::span<const Linearization> equilibria, const Model& model,
                         std::size_t population);

}  // namespace shoal::theory
