#pragma once

#include <optional>
#include <string>

#include "host/ensemble/result.hpp"

namespace shoal {

/// A warning if a few paths dominate the mean of some series, whose interval is then unreliable.
std::optional<std::string> warning_of_heavy_tails(const Result& result);

}  // namespace shoal
