#pragma once

#include <optional>

#include "host/expression/expr.hpp"

namespace shoal {

/// e / symbol, if the symbol is a factor of every term and what remains has no pole at 0.
std::optional<Expr> divide_out(const Expr& e, const Expr& symbol);

/// The same expression, except that a term proportional to the symbol is 0 where the symbol is 0,
/// even if the term's per-capita rate is undefined there.
Expr vanishing_at_zero(const Expr& e, const Expr& symbol);

}  // namespace shoal
