#pragma once

#include <vector>

#include "analysis/long_run_mean.hpp"
#include "analysis/rarity.hpp"

namespace shoal::theory {

/// A population's long-run per-capita log growth as it goes to 0, and then the other populations.
class GrowthIndex {
 public:
  /// Throws LeftOut if that growth depends on a variable.
  GrowthIndex(const Model& model, std::size_t population);

  /// Minus infinity if a recurring impulse removes the whole population. Throws LeftOut if there
  /// is no such limit.
  double operator()(const Values& values);

 private:
  struct Source {
    LongRunMean mean;
    Expr frequency;
  };
  double at(const Rarity& rarity, const Values& values);

  std::size_t population_;
  std::vector<bool> is_population_;
  std::vector<Source> sources_;
  bool needs_limit_ = false;
};

/// States with one population at a vanishing density, and the other populations far less rare.
/// Variables keep their initial values.
std::vector<double> vanishing_states(const std::vector<bool>& is_population, std::size_t first,
                                     const Rarity& rarity, const Values& values);

}  // namespace shoal::theory
