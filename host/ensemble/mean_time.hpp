#pragma once

#include <span>

#include "host/ensemble/result.hpp"

// The mean time to extinction. Once the survivors have forgotten their start, they die out at a
// constant rate, and each has the inverse of that rate still to live.

namespace shoal {

/// From the counts and times in `found`, which belongs to the model's condition of that number.
MeanTime estimate_mean_time(const Model& model, const Experiment& experiment, std::size_t condition,
                            const ExtinctionResult& found);

/// Tries to complete a lower bound from splitting, whose extinct weights are [saved time][repeat].
void complete_mean_time(const Model& model, const Experiment& experiment, std::size_t condition,
                        std::span<const std::vector<double>> weights, ExtinctionResult& found);

}  // namespace shoal
