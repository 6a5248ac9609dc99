#pragma once

#include <nlohmann/json.hpp>

#include "host/ensemble/run_options.hpp"

namespace shoal {

/// The whole document of `shoal analyze`: the theory, its courses over the saved times, and the
/// simulated invasion rates. With 0 paths nothing is simulated.
nlohmann::ordered_json analyze(const Model& model, const RunOptions& options = {});

}  // namespace shoal
