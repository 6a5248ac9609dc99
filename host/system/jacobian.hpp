#pragma once

#include <vector>

#include "host/system/system.hpp"

namespace shoal {

/// The drifts, and then the derivative of each by each coordinate, row after row. Coordinates that
/// do not move count as constants.
std::vector<Expr> linearised_drift(const System& system);

/// The Jacobian times a vector of symbols of Kind::kDirection. It is empty if stability needs no
/// checking: under the implicit scheme, or if no drift depends on a coordinate that moves.
std::vector<Expr> drift_slopes(const System& system);

}  // namespace shoal
