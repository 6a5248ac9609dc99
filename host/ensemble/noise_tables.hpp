#pragma once

#include <vector>

#include "host/ensemble/schedule.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The inputs that follow t_start: the table of each Markov noise, and then the matrices that
/// correlate OU noises. Each segment that needs such a matrix is told where its own is.
std::vector<double> make_noise_tables(const System& system, const Values& values,
                                      Schedule& schedule);

}  // namespace shoal
