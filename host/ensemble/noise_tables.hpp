#pragma once

#include <vector>

#include "host/ensemble/schedule.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The kernel inputs that follow t_start: the table of each Markov noise, and then the matrices
/// that correlate OU noises. Sets the `target` of each segment that needs a matrix to its position.
std::vector<double> make_noise_tables(const System& system, const Values& values,
                                      Schedule& schedule);

}  // namespace shoal
