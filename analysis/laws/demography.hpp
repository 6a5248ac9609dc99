#pragma once

#include "host/model/model.hpp"

namespace shoal::theory {

/// The model among so many individuals that their own luck averages out, while that of their
/// environment stays. Events that add or take a fixed number become drift, and Poisson and binomial
/// draws from a state become their means.
Model without_demography(Model model);

/// Whether that changes how the state moves.
bool has_demography(const Model& model, std::size_t state);

}  // namespace shoal::theory
