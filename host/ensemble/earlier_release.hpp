#pragma once

#include <string>
#include <vector>

#include "host/ensemble/local_executor.hpp"

namespace shoal {

/// Warnings for an experiment resumed from a checkpoint of format 1, which was written without the
/// current accuracy checks. `today` is the same experiment as this release would run it.
std::vector<std::string> warnings_of_earlier_release(const Model& model, LocalExecutor& local,
                                                     const Experiment& resumed,
                                                     const Experiment& today);

}  // namespace shoal
