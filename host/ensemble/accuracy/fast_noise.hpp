#pragma once

#include <vector>

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// A coloured noise whose values matter, not just its integral, so steps must be short enough to
/// resolve it.
struct SampledNoise {
  std::size_t noise;
  /// If false, the noise decides when a level is crossed, and no Brownian bridge corrects for that.
  bool enters_nonlinearly;

  double longest_step(const System& system, const Values& values) const;
};

std::vector<SampledNoise> sampled_noises(const System& system);

}  // namespace shoal
