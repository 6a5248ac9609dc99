#pragma once

#include <span>
#include <vector>

#include "analysis/local/linearization.hpp"

// The linear noise approximation: deviations follow the Jacobian, driven by each noise at the
// strength that it has at the equilibrium.

namespace shoal::theory {

enum class Coordinates {
  kFile,
  kLog,  ///< The logarithm of each population; variables as they are.
};

/// Entries for the logarithm of an absent population are NaN.
struct MeanAndCovariance {
  Vector mean;
  Matrix covariance;
};

/// Throws LeftOut unless the equilibrium is stable.
MeanAndCovariance stationary_fluctuations(const Linearization& linear, Coordinates coordinates);

/// The mean and covariance at ascending times after a start from the initial state.
std::vector<MeanAndCovariance> fluctuation_course(const Linearization& linear, const Values& values,
                                                  Coordinates coordinates,
                                                  std::span<const double> elapsed);

/// Whether the model is linear with additive noise in those coordinates, so that the results above
/// are exact at an equilibrium where every population is present.
bool fluctuations_are_exact(const Model& model, Coordinates coordinates);

}  // namespace shoal::theory
