#pragma once

#include <vector>

#include "analysis/growth/long_run_mean.hpp"
#include "analysis/growth/model_enclosure.hpp"
#include "analysis/laws/low_density.hpp"

namespace shoal::theory {

/// A population's long-run per-capita log growth, in the limit in which it goes to 0 first and the
/// other populations after it.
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
  /// The conditions of the `when` impulses that change the population.
  std::vector<Expr> conditions_;
  std::vector<std::size_t> fixed_;  ///< The fixed states that its growth depends on.
  bool needs_limit_ = false;
};

/// Bounds that put population `first` at a vanishing density, and the other populations at low but
/// far higher densities. Variables may have any value.
std::vector<Bounds> vanishing_bounds(const std::vector<bool>& is_population, std::size_t first,
                                     const LowDensity& low_density);

}  // namespace shoal::theory
