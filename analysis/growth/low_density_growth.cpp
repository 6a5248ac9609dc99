#include "analysis/growth/low_density_growth.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/impulse_moments.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/per_capita.hpp"

namespace shoal::theory {
namespace {

Expr per_capita_at_low_density(const Expr& term, const Expr& x) {
  if (const auto quotient = divide_out(term, x)) return *quotient;
  // L'Hopital's rule. The quotient itself would lose a term such as 1 - exp(-x) to rounding.
  return choose(less(abs(term), 1e15 * x), derivative(term, x), NAN);
}

LowDensityGrowth::Jump jump_of(const Model& model, std::size_t impulse, const Expr& value,
                               const Expr& x) {
  const std::vector<Draw>& draws = model.impulses[impulse].draws;
  const bool is_counted = std::ranges::any_of(draw_arguments_in(draws, value),
                                              [&](const Expr& e) { return depends_on(e, x); });
  const auto& rate = model.impulses[impulse].rate;
  const bool is_event =
      rate && depends_on(rate->expr, x) && !change_of(x.index(), value).uses(Kind::kState);
  if ((is_counted || is_event) && !divide_out(value, x)) return {impulse, NAN, true};
  const Expr log_factor = log_of_factor(draws, per_capita_at_low_density(value, x));
  if (!value.uses(Kind::kDraw) || divide_out(value, x)) return {impulse, log_factor};
  // A random refill is nearly 0 far out in its tail, where it would look like a factor of 0. So
  // whether the population is fed from outside is judged at the draws' means.
  const Expr typical = per_capita_at_low_density(at_mean_draws(draws, value), x);
  return {impulse, choose(less(abs(typical), INFINITY), log_factor, NAN)};
}

}  // namespace

LowDensityGrowth low_density_growth(const Model& model, std::size_t population) {
  const Expr x = state_symbol(population);
  LowDensityGrowth growth;
  if (const auto& equation = model.states[population].equation) {
    growth.rate = per_capita_at_low_density(equation->drift, x);
    for (const Expr& diffusion : equation->diffusion) {
      const Expr volatility = per_capita_at_low_density(diffusion, x);
      growth.rate = growth.rate - 0.5 * (volatility * volatility);
    }
  }
  for (std::size_t k = 0; k < model.impulses.size(); ++k) {
    for (const auto& [state, value] : model.impulses[k].assignments) {
      if (state == population) growth.jumps.push_back(jump_of(model, k, value, x));
    }
  }
  return growth;
}

}  // namespace shoal::theory
