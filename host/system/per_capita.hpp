#pragma once

#include <optional>

#include "host/expression/expr.hpp"

namespace shoal {

/// e / symbol, if the symbol is a factor of every term and what remains has no pole at 0.
std::optional<Expr> divide_out(const Expr& e, const Expr& symbol);

/// The same expression, in which a term that is proportional to the symbol is 0 where that is,
/// even if its per-capita rate is undefined there.
Expr vanishing_at_zero(const Expr& e, const Expr& symbol);

}  // namespace shoal
