#pragma once

#include <optional>
#include <string>

#include "host/ensemble/result.hpp"

// What the evidence that paths leave of unstable steps means for a run.

namespace shoal {

struct Instability {
  std::string warning;
  double advised_step;
};

/// None if the result's steps were stable, or unstable on too few paths to matter.
std::optional<Instability> find_instability(const System& system, const Experiment& experiment,
                                            const Result& result);

}  // namespace shoal
