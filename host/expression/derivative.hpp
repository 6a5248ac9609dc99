#pragma once

#include "host/expression/expr.hpp"

namespace shoal {

/// The exact partial derivative. Jumps, as of floor or a comparison, contribute nothing, and
/// neither do data.
Expr derivative(const Expr& e, const Expr& symbol);

/// The derivative along a vector, whose component for each symbol of that kind is the symbol of
/// Kind::kDirection with the same index.
Expr directional_derivative(const Expr& e, Kind kind);

/// a times the derivative of b. A square root that is a factor of both cancels, so the result has
/// its finite limit where that root is 0.
Expr times_derivative(const Expr& a, const Expr& b, const Expr& symbol);

}  // namespace shoal
