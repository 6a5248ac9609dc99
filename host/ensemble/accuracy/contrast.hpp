#pragma once

#include "host/ensemble/accuracy/comparer.hpp"

namespace shoal {

/// Pairs the kept paths of an experiment with those at half its step.
Comparison contrast(const Model& model, const System& system, const Experiment& experiment,
                    const Tally& coarse, const Tally& fine);

}  // namespace shoal
