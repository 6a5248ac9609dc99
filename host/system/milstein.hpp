#pragma once

#include <vector>

#include "host/model/values.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The second-order terms of Milstein's scheme, which are complete only if the noise commutes.
std::vector<MilsteinTerm> milstein_terms(const System& system);

/// Refuses a model whose noise, with these values, does not commute between the two times.
void check_noise_commutes(const Model& model, const System& system, const Values& values,
                          double t_start, double t_end);

}  // namespace shoal
