#pragma once

#include <map>
#include <optional>
#include <string>

#include "host/ensemble/piloted_simulator.hpp"

namespace shoal::sharing {

/// What decides a result apart from its paths, under the names that users know. Ranks and
/// checkpoints must agree in it. Checkpoints store the names and the values as they are.
using Settings = std::map<std::string, std::string>;

/// The model counts without its comments, its spacing and its `paths`.
Settings settings_of(const std::string& command, const PilotedSimulator& simulator,
                     const Experiment& experiment);

/// The weightiest difference, as in "its seed is 1, not 2".
std::optional<std::string> difference(const Settings& theirs, const Settings& ours);

}  // namespace shoal::sharing
