#pragma once

#include <functional>

#include "host/model/model.hpp"

// Small questions about a model's expressions that several parts of the theory ask.

namespace shoal::theory {

inline Expr state_symbol(std::size_t state) { return Expr::symbol(Kind::kState, state); }
inline Expr noise_symbol(std::size_t noise) { return Expr::symbol(Kind::kNoise, noise); }

/// Whether an impulse goes on firing for ever.
inline bool recurs(const Impulse& impulse) { return impulse.every && !impulse.until; }

Expr start_time(const Model& model);

/// The expression with every coloured noise at its mean.
Expr at_mean_noise(const Model& model, const Expr& e);

/// Whether `e` is a constant plus a linear combination of symbols, where a constant is any part
/// for which `is_constant` holds.
bool is_affine(const Expr& e, const std::function<bool(const Expr&)>& is_constant);

/// Whether a node's value can jump as its arguments vary.
bool jumps(const Expr& node);

}  // namespace shoal::theory
