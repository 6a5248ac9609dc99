#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace shoal::theory {

/// How a population's logarithm changes at low density. The expressions still contain the
/// population, and hold as it goes to 0. They are NaN where it is fed from outside, as by
/// immigration, so that it has no per-capita growth.
struct LowDensityGrowth {
  struct Jump {
    std::size_t impulse;
    Expr log_factor;
    /// The impulse draws the new size, as poisson(2*x) does, not a factor.
    bool is_demographic = false;
  };
  Expr rate;  ///< The log growth rate between impulses, with Ito's correction.
  std::vector<Jump> jumps;
};

inline constexpr const char* kDemographicJump =
    "an impulse draws its individuals one by one, so that it has no per-capita growth when rare";

LowDensityGrowth low_density_growth(const Model& model, std::size_t population);

}  // namespace shoal::theory
