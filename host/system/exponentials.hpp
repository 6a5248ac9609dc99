#pragma once

#include <optional>
#include <span>

#include "host/expression/expr.hpp"

namespace shoal {

/// Applies an operation, folding products, quotients, powers and logarithms of exponentials into
/// their exponents. With x = exp(u) and y = exp(v), y/x is then right where both underflow.
Expr apply_folding_exponentials(Op op, std::span<const Expr> arguments);

/// A positive multiple of `e` that cannot underflow, if each of its terms has an exponential
/// factor.
std::optional<Expr> without_common_scale(const Expr& e);

}  // namespace shoal
