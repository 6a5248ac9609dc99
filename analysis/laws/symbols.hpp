#pragma once

#include <functional>

#include "host/model/model.hpp"

// Small questions about a model's expressions that several parts of the theory ask.

namespace shoal::theory {

inline Expr state_symbol(std::size_t state) { return Expr::symbol(Kind::kState, state); }
inline Expr noise_symbol(std::size_t noise) { return Expr::symbol(Kind::kNoise, noise); }

inline bool has_noise(const Model& model) {
  return !model.noises.empty() || !model.wieners.empty();
}

/// Whether an impulse can go on firing for ever.
inline bool recurs(const Impulse& impulse) {
  return impulse.when || impulse.rate || (impulse.every && !impulse.until);
}

/// Visits all that an impulse evaluates during a run: its trigger, values and draws' arguments.
template <class AnImpulse, class Visit>
void for_each_expression(AnImpulse& impulse, const Visit& visit) {
  if (impulse.when) visit(impulse.when->expr);
  if (impulse.rate) visit(impulse.rate->expr);
  for (auto& assignment : impulse.assignments) visit(assignment.value);
  for (auto& draw : impulse.draws)
    for (auto& argument : draw.arguments) visit(argument);
}

Expr start_time(const Model& model);

/// Whether `e` is a constant plus a linear combination of symbols, where a constant is any part
/// for which `is_constant` holds.
bool is_affine(const Expr& e, const std::function<bool(const Expr&)>& is_constant);

/// Whether a node's value can jump as its arguments vary.
bool jumps(const Expr& node);

}  // namespace shoal::theory
