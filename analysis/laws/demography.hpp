#pragma once

#include "host/model/model.hpp"

namespace shoal::theory {

/// The model among so many individuals that their own luck averages out, while that of their
/// environment stays. Events that add or take a fixed number become drift, and Poisson and binomial
/// draws from a state become their means.
Model without_demography(Model model);

/// Whether that changes how the state moves.
bool has_demography(const Model& model, std::size_t state);

/// Whether anything random would be left, such as noise, random years or catastrophes.
bool has_random_environment(const Model& model);

/// Whether the model consists of events that add or take whole individuals at rates that are
/// constant or proportional to one population. Its means and covariances then obey closed linear
/// equations.
bool is_linear_network(const Model& model);

}  // namespace shoal::theory
