#pragma once

#include <span>
#include <string>

#include "host/ensemble/result.hpp"
#include "host/ensemble/splitting/splitter.hpp"

// Turns the repeats of splitting into an extinction curve.

namespace shoal {

/// The index of the named extinction. Refuses a name that the model lacks.
std::uint32_t rare_condition(const Model& model, const std::string& name);

/// Refuses too few or too many particles.
void check_particles(const Experiment& experiment);

/// Replaces the condition's curve in the experiment's plain result.
void estimate_rare_curve(const Model& model, std::uint32_t condition, const Experiment& experiment,
                         std::span<const Repeat> repeats, Result& result);

}  // namespace shoal
