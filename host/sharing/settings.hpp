#pragma once

#include <map>
#include <optional>
#include <string>

#include "host/ensemble/piloted_simulator.hpp"

namespace shoal::sharing {

/// The settings that decide a result, except the number of paths, under the names that users know.
/// Ranks and checkpoints must agree in them. Checkpoints store the names and values verbatim.
using Settings = std::map<std::string, std::string>;

/// The model, its data, and the options marked Setting::kResolved in the option table, with the
/// values that the run takes. The model's comments, spacing and `paths` are ignored.
Settings resolved_settings(std::string_view command, const PilotedSimulator& simulator,
                           const Experiment& experiment);

/// The most important difference, as in "its seed is 1, not 2".
std::optional<Message> difference(const Settings& theirs, const Settings& ours);

}  // namespace shoal::sharing
