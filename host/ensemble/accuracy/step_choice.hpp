#pragma once

#include <span>

#include "host/ensemble/accuracy/pilot.hpp"

namespace shoal {

/// Shortens the steps of the experiments that have no dt of their own, until a pilot finds no bias
/// beyond their sampling error.
void choose_steps(Pilot& pilot, std::span<Experiment> experiments);

/// Tells failures that a shorter step cures from those of the model itself.
class StabilitySearch {
 public:
  /// The step to try next, if the comparison leaves the question open.
  std::optional<double> next_step(const Comparison& comparison);

 private:
  int tries_ = 0;
  bool settled_ = false;
  double first_step_ = 0;
  std::uint64_t first_failures_ = 0;
};

}  // namespace shoal
