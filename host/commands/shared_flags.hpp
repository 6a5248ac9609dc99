#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "host/commands/arguments.hpp"
#include "host/ensemble/run_options.hpp"

namespace shoal::commands {

/// A command's own flags, followed by those of every command that simulates.
std::vector<Flag> with_shared_flags(std::vector<Flag> own = {});

/// Some of the shared flags, for a command that has no use for the others.
std::vector<Flag> shared_flags_named(const std::vector<std::string>& names);

inline const Flag kKeepFlag{"--keep", "N", "Report the first N paths themselves"};

RunOptions run_options(const Arguments& arguments, std::function<void(double)> progress = {});

/// For a command whose runs are only a means to its end.
void refuse_accuracy_flags(const Arguments& arguments);
void refuse_checkpoint(const Arguments& arguments, std::string_view reason);
/// For a command that cannot spread its work over a checkpoint or several devices.
void refuse_sharing_flags(const Arguments& arguments);

/// Splits NAME=VALUE; the place that comes back holds the value.
std::pair<std::string, Place> split_assignment(const Place& place, std::string_view example);

}  // namespace shoal::commands
