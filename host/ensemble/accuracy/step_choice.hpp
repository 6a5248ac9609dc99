#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/ensemble/accuracy/pilot.hpp"

namespace shoal {

/// How the search for an experiment's step ended.
struct Choice {
  std::optional<Comparison> comparison;  ///< At the chosen step, if there was a search.
  bool is_at_limit = false;  ///< The search gave up while it still wanted a shorter step.
};

/// Shortens the experiments' steps until they are stable, and a pilot finds no bias beyond their
/// sampling error. Where the options leave them open, it also chooses the scheme and the precision.
std::vector<Choice> choose_steps(Pilot& pilot, std::span<Experiment> experiments);

/// The shortest step that a search may choose.
double shortest_step(const Experiment& experiment);

}  // namespace shoal
