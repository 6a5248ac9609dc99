#pragma once

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// The system's constraints on the experiment's steps, in addition to dt.
Pacing pacing_of(const System& system, const Experiment& experiment);

}  // namespace shoal
