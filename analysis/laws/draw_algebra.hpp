#pragma once

#include <span>
#include <vector>

#include "host/model/model.hpp"

// Algebra on expressions that hold random draws.

namespace shoal::theory {

inline Expr draw_symbol(std::size_t draw) { return Expr::symbol(Kind::kDraw, draw); }

/// A draw's mean, in terms of its arguments.
Expr mean_of(const Draw& draw);

/// The expression with each draw at its mean: a typical value, not in general its own mean.
Expr at_mean_draws(std::span<const Draw> draws, Expr e);

/// The draws that `e` uses, also through the arguments of others, in rising order.
std::vector<std::size_t> draws_in(std::span<const Draw> draws, const Expr& e);

/// The arguments of those draws.
std::vector<Expr> draw_arguments_in(std::span<const Draw> draws, const Expr& e);

/// The logarithm of an impulse's factor, which is minus infinity where that is 0 or less. Random
/// parts that are never negative become summands, so that they can be averaged one by one.
Expr log_of_factor(std::span<const Draw> draws, const Expr& factor);

}  // namespace shoal::theory
