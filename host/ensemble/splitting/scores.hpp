#pragma once

#include <vector>

#include "host/ensemble/compiled_system.hpp"
#include "host/ensemble/splitting/stages.hpp"

namespace shoal {

/// The stages of splitting, and the score by which particles are resampled after each.
struct Scores {
  Stages stages;
  std::vector<kernels::Score> by_stage;
};

/// Learns the stages and scores in two pilots, on streams that the estimate does not use. A survey
/// of plain paths sets the length of the stages and fits the forecasts. Then a trial run splits by
/// its own running estimate of the distribution's tail, and places a level wherever the tail's
/// probability halves.
Scores learn_scores(CompiledSystem& compiled, const Experiment& experiment,
                    std::uint32_t condition);

}  // namespace shoal
