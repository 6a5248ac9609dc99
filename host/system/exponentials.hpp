#pragma once

#include <span>

#include "host/expression/expr.hpp"

namespace shoal {

/// Applies an operation, folding products, quotients, powers and logarithms of exponentials into
/// their exponents. With x = exp(u) and y = exp(v), y/x is then right where both underflow.
Expr apply_folding_exponentials(Op op, std::span<const Expr> arguments);

}  // namespace shoal
