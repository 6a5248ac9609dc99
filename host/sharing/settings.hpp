#pragma once

#include <map>
#include <optional>
#include <string>

#include "host/ensemble/piloted_simulator.hpp"

namespace shoal::sharing {

/// What decides a result apart from its paths, under the names that users know. Ranks and
/// checkpoints must agree in it. Checkpoints store the names and the values as they are.
using Settings = std::map<std::string, std::string>;

/// The model, its data, and the options whose rows say Setting::kResolved, with the values that
/// the run takes. The model counts without its comments, its spacing and its `paths`.
Settings resolved_settings(std::string_view command, const PilotedSimulator& simulator,
                           const Experiment& experiment);

/// The weightiest difference, as in "its seed is 1, not 2".
std::optional<Message> difference(const Settings& theirs, const Settings& ours);

}  // namespace shoal::sharing
