#pragma once

#include <string>
#include <vector>

#include "host/ensemble/experiment.hpp"

// Warnings of faults in a model that do not stop it from running, and can be found before it runs.

namespace shoal {

/// Warns of impulses that leave a noisy state on the level of their condition. Such a model does
/// not converge as the step shrinks.
std::vector<std::string> warnings_of_impulses_on_levels(const Model& model, const System& system,
                                                        const Experiment& experiment);

/// Warns of equalities that hold only for an instant, which the steps will miss.
std::vector<std::string> warnings_of_equalities(const Model& model);

}  // namespace shoal
