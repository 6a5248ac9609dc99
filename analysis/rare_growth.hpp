#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace shoal::theory {

/// How a population's logarithm changes while it is rare. The expressions still contain the
/// population, and hold as it goes to 0. They are NaN where it is fed from outside, as by
/// immigration, so that it has no per-capita growth.
struct RareGrowth {
  struct Jump {
    std::size_t impulse;
    Expr log_factor;
  };
  Expr rate;  ///< Between impulses, with Ito's correction.
  std::vector<Jump> jumps;
};

RareGrowth rare_growth(const Model& model, std::size_t population);

}  // namespace shoal::theory
