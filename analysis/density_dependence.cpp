#include "analysis/density_dependence.hpp"

#include "analysis/symbols.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/per_capita.hpp"

namespace shoal::theory {
namespace {

Expr per_capita(const Expr& term, std::size_t population) {
  if (const auto quotient = divide_out(term, state_symbol(population))) return *quotient;
  throw LeftOut("its equation and impulses are not written as multiples of it");
}

LinearForm by_states(const Expr& e) {
  return linear_form(e, [](const Expr& part) { return !part.uses(Kind::kState); });
}

DensityDependence::Term term_of(const LinearForm::Term& summand) {
  DensityDependence::Term term{.value = summand.coefficient * summand.atom};
  std::vector<Expr> slopes;
  bool continuous = true;
  for (const Expr& node : nodes_of({&term.value, 1})) {
    const bool switches =
        jumps(node) ? node.uses(Kind::kState) : node.op() == Op::kIf && node[0].uses(Kind::kState);
    continuous = continuous && !switches;
    if (!node.is_symbol(Kind::kState)) continue;
    term.states.push_back(node.index());
    slopes.push_back(derivative(term.value, node));
  }
  if (continuous) term.slopes = std::move(slopes);
  return term;
}

}  // namespace

DensityDependence::DensityDependence(const Model& model, std::size_t population) {
  if (const auto& equation = model.states[population].equation) {
    Expr rate = per_capita(equation->drift, population);
    for (const Expr& diffusion : equation->diffusion) {
      volatilities.push_back(per_capita(diffusion, population));
      rate = rate - 0.5 * (volatilities.back() * volatilities.back());
    }
    const LinearForm form = by_states(rate);
    intrinsic = form.offset;
    for (const auto& summand : form.terms) {
      Term& term = terms.emplace_back(term_of(summand));
      term.monomial = as_monomial(term.value);
      if (term.monomial && term.monomial->powers.size() == 2 &&
          term.monomial->powers.contains(population))
        term.mean_coefficient.emplace(model, term.monomial->coefficient);
    }
  }
  for (const Impulse& impulse : model.impulses) {
    for (const auto& [state, value] : impulse.assignments) {
      if (state != population) continue;
      survivals.push_back(divide_out(value, state_symbol(population)).value_or(value));
      if (!recurs(impulse)) continue;
      for (const auto& summand : by_states(log(per_capita(value, population))).terms)
        terms.push_back(term_of(summand));
    }
  }
}

}  // namespace shoal::theory
