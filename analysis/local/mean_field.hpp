#pragma once

#include "analysis/numerics/matrix.hpp"
#include "host/model/model.hpp"

namespace shoal::theory {

/// A model as equations alone, which is the form that local theory needs.
struct MeanField {
  enum class Source {
    kEquations,
    /// Each impulse at a rate has become its mean drift, and white noise of the same covariance.
    kEvents,
    /// The drift is the mean change over one period, and the white noises are its deviations.
    kMap,
  };
  Model model;
  Source source = Source::kEquations;
  Expr period;  ///< Of a map; otherwise 0.
  /// The conserved totals, one in each row. The drift has a further term that leads them back to
  /// their initial values, and vanishes there. So equilibria are points, and not lines.
  Matrix totals;
  bool is_linear_network = false;  ///< Its stationary mean and covariance are then exact.
};

/// Impulses that have no such form stay as they are.
MeanField mean_field_of(const Model& model);

}  // namespace shoal::theory
