#pragma once

#include <string>
#include <vector>

#include "host/ensemble/experiment.hpp"

// What is amiss with a model that runs all the same, and can be told before it does.

namespace shoal {

/// Of impulses that leave a noisy state on the level of their condition. Such a model has no limit
/// as the step shrinks.
std::vector<std::string> warnings_of_impulses_on_levels(const Model& model, const System& system,
                                                        const Experiment& experiment);

/// Of equalities that no step will find true.
std::vector<std::string> warnings_of_equalities(const Model& model);

}  // namespace shoal
