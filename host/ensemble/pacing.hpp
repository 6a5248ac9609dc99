#pragma once

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// What the system asks of the experiment's steps, beyond their longest length.
Pacing pacing_of(const System& system, const Experiment& experiment);

}  // namespace shoal
