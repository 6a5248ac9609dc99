#pragma once

#include <vector>

#include "host/system/system.hpp"

// What a smooth function of the coordinates does between the ends of a step, by its local variance.

namespace shoal {

/// The coefficient of each Wiener increment in the change of the quantity.
std::vector<Expr> loadings_of(const Expr& quantity, const System& system);

/// The quantity's bridge, from white noise and the coloured noise that a step does not resolve.
Bridge bridge_of(const Expr& quantity, const System& system);

}  // namespace shoal
