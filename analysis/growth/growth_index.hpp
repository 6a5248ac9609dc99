#pragma once

#include <vector>

#include "analysis/growth/long_run_mean.hpp"
#include "analysis/growth/model_enclosure.hpp"
#include "analysis/laws/low_density.hpp"

namespace shoal::theory {

/// A population's long-run per-capita log growth as it goes to 0, and then the other populations.
class GrowthIndex {
 public:
  /// Throws LeftOut if that growth depends on a variable. Fixed states must have been written as
  /// constants.
  GrowthIndex(const Model& model, std::size_t population);

  /// Minus infinity if a recurring impulse removes the whole population. Throws LeftOut if there
  /// is no such limit.
  double operator()(const Model& model, const Values& values);

 private:
  struct Source {
    LongRunMean mean;
    Expr frequency;
  };
  void add(const Model& model, const Expr& whole, const Impulse* impulse);
  void check_applies(const Model& model, const Values& values) const;
  double at(const LowDensity& low_density, const Values& values);

  std::size_t population_;
  std::vector<bool> is_population_;
  std::vector<Source> sources_;
  std::vector<Expr> conditions_;    ///< Of the impulses by `when` that change it.
  std::vector<std::size_t> fixed_;  ///< The fixed states that its growth depends on.
  bool needs_limit_ = false;
};

/// States with one population at a vanishing density, and the other populations far less rare.
/// Variables may have any value.
std::vector<Bounds> vanishing_bounds(const std::vector<bool>& is_population, std::size_t first,
                                     const LowDensity& low_density);

}  // namespace shoal::theory
