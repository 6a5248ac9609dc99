#pragma once

#include <string>
#include <vector>

#include "host/ensemble/local_executor.hpp"

namespace shoal {

/// What casts doubt on an experiment that goes on from a checkpoint of format 1, which was made
/// without today's checks. `today` is the same experiment as those would run it.
std::vector<std::string> warnings_of_earlier_release(const Model& model, LocalExecutor& local,
                                                     const Experiment& resumed,
                                                     const Experiment& today);

}  // namespace shoal
