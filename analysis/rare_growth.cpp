#include "analysis/rare_growth.hpp"

#include <cmath>

#include "analysis/symbols.hpp"
#include "host/expression/derivative.hpp"
#include "host/system/per_capita.hpp"

namespace shoal::theory {
namespace {

Expr per_capita_when_rare(const Expr& term, const Expr& x) {
  if (const auto quotient = divide_out(term, x)) return *quotient;
  // L'Hopital's rule. The quotient itself would lose a term such as 1 - exp(-x) to rounding.
  return choose(less(abs(term), 1e15 * x), derivative(term, x), NAN);
}

}  // namespace

RareGrowth rare_growth(const Model& model, std::size_t population) {
  const Expr x = state_symbol(population);
  RareGrowth growth;
  if (const auto& equation = model.states[population].equation) {
    growth.rate = per_capita_when_rare(equation->drift, x);
    for (const Expr& diffusion : equation->diffusion) {
      const Expr volatility = per_capita_when_rare(diffusion, x);
      growth.rate = growth.rate - 0.5 * (volatility * volatility);
    }
  }
  for (std::size_t k = 0; k < model.impulses.size(); ++k) {
    for (const auto& [state, value] : model.impulses[k].assignments) {
      if (state != population) continue;
      const Expr factor = per_capita_when_rare(value, x);
      // An impulse that would make a population negative leaves it at 0.
      growth.jumps.push_back({k, log(factor.op() == Op::kExp ? factor : maximum(factor, 0))});
    }
  }
  return growth;
}

}  // namespace shoal::theory
