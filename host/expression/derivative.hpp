#pragma once

#include "host/expression/expr.hpp"

namespace shoal {

/// The exact partial derivative. Jumps, as of floor or a comparison, contribute nothing.
Expr derivative(const Expr& e, const Expr& symbol);

}  // namespace shoal
