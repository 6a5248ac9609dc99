#pragma once

#include <vector>

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// A coloured noise of which the steps must resolve more than its integral.
struct SampledNoise {
  std::size_t noise;
  /// Otherwise it decides when a level is met, in a way that no bridge makes up for.
  bool enters_nonlinearly;

  double longest_step(const System& system, const Values& values) const;
};

std::vector<SampledNoise> sampled_noises(const System& system);

}  // namespace shoal
