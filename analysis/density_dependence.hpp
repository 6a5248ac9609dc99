#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/left_out.hpp"
#include "analysis/long_run_mean.hpp"
#include "analysis/monomial.hpp"

namespace shoal::theory {

/// A population's log growth at any density, taken apart so that each part can be bounded.
struct DensityDependence {
  /// A summand, of the log growth rate or of a recurring impulse's log factor, that uses states.
  struct Term {
    Expr value;
    std::vector<std::size_t> states;
    /// Its derivatives by those states, unless it may jump as they vary.
    std::optional<std::vector<Expr>> slopes;
    /// Only for terms of the rate.
    std::optional<Monomial> monomial;
    /// Of the monomial's coefficient, if the monomial is this population divided by another.
    std::optional<Prepared<LongRunMean>> mean_coefficient;
  };

  /// Throws LeftOut unless the equation and the recurring impulses are proportional to the
  /// population.
  DensityDependence(const Model& model, std::size_t population);

  Expr intrinsic;  ///< The part of the rate that is free of states.
  std::vector<Term> terms;
  std::vector<Expr> volatilities;
  /// For every impulse on the population, an expression with the sign of what it leaves.
  std::vector<Expr> survivals;
};

}  // namespace shoal::theory
