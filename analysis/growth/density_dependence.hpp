#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/growth/long_run_mean.hpp"
#include "analysis/growth/monomial.hpp"
#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {

/// A population's log growth at any density, taken apart so that each part can be bounded.
struct DensityDependence {
  /// One summand that uses states, from the log growth rate or from a recurring impulse's log
  /// factor. A firing rate that uses states gives one more term: that rate times the log factor.
  struct Term {
    Expr value;
    std::vector<std::size_t> states;
    /// The term's derivatives by those states, unless it may jump as they vary.
    std::optional<std::vector<Expr>> slopes;
    /// Set only for terms of the log growth rate.
    std::optional<Monomial> monomial;
    /// The long-run mean of the monomial's coefficient, if the monomial is this population divided
    /// by another.
    std::optional<Prepared<LongRunMean>> mean_coefficient;
    /// The firing rate of the term's impulse; 1 if there is none.
    Expr intensity = 1;
  };

  /// An impulse by `when`.
  struct Control {
    Expr condition;
    std::optional<Expr> factor;  ///< Set if the impulse multiplies the population by a factor.
  };

  /// Throws LeftOut unless the equation and the endless impulses by `every` and `rate` are
  /// proportional to the population. Draws are numbered for a ModelEnclosure.
  DensityDependence(const Model& model, std::size_t population);

  Expr intrinsic;  ///< The part of the rate that is free of states.
  std::vector<Term> terms;
  std::vector<Expr> volatilities;
  /// For each impulse on the population, an expression with the sign of the population after it.
  std::vector<Expr> survivals;
  std::vector<Control> controls;
  /// The rates of firing and the log factors of the endless impulses that involve chance.
  std::vector<Expr> hazards;

 private:
  void add_impulse(const Model& model, std::size_t index, const Expr& value,
                   std::size_t population);
};

}  // namespace shoal::theory
