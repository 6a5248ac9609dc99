#pragma once

#include <optional>
#include <string>

#include "host/ensemble/result.hpp"

// Turns the paths' evidence of unstable steps into a warning and an advised step.

namespace shoal {

struct Instability {
  std::string warning;
  double advised_step;
};

/// None if the result's steps were stable, or unstable on too few paths to matter.
std::optional<Instability> find_instability(const System& system, const Experiment& experiment,
                                            const Result& result);

}  // namespace shoal
