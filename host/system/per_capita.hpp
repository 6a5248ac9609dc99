#pragma once

#include <optional>

#include "host/expression/expr.hpp"

namespace shoal {

/// e / symbol, if the symbol is a factor of every term and what remains has no pole at 0.
std::optional<Expr> divide_out(const Expr& e, const Expr& symbol);

/// The same expression, with terms such as x*ln(x) given their limit 0 where the symbol is 0.
Expr vanishing_at_zero(const Expr& e, const Expr& symbol);

}  // namespace shoal
