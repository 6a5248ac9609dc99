#include "analysis/growth/density_dependence.hpp"

#include "analysis/growth/model_enclosure.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/symbols.hpp"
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

/// Whether the parameters determine the expression, whatever the initial values turn out to be.
bool is_known(const Expr& e) { return !e.uses(Kind::kInitial); }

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

/// The term rate * log_factor. Its slopes treat the factor as constant, since the factor's own
/// terms account for its variation.
DensityDependence::Term term_of_firing_rate(const Expr& rate, const Expr& log_factor) {
  DensityDependence::Term term = term_of({1, rate});
  term.value = rate * log_factor;
  if (term.slopes)
    for (Expr& slope : *term.slopes) slope = slope * log_factor;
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
          term.monomial->powers.contains(population) && is_known(term.monomial->coefficient))
        term.mean_coefficient.emplace(model, term.monomial->coefficient);
    }
  }
  for (std::size_t k = 0; k < model.impulses.size(); ++k)
    for (const auto& [state, value] : model.impulses[k].assignments)
      if (state == population) add_impulse(model, k, value, population);
}

void DensityDependence::add_impulse(const Model& model, std::size_t index, const Expr& value,
                                    std::size_t population) {
  const Impulse& impulse = model.impulses[index];
  const auto numbered = [&](const Expr& e) { return with_draws_numbered(model, index, e); };
  const auto factor = divide_out(numbered(value), state_symbol(population));
  survivals.push_back(factor.value_or(numbered(value)));
  if (impulse.when) controls.push_back({impulse.when->expr, factor});
  if (impulse.when || !recurs(impulse)) return;

  const Expr multiple = per_capita(value, population);
  const Expr log_factor =
      value.uses(Kind::kDraw) ? numbered(log_of_factor(impulse.draws, multiple)) : log(multiple);
  const Expr rate = impulse.rate ? maximum(impulse.rate->expr, 0) : 1;
  for (const auto& summand : by_states(log_factor).terms)
    terms.emplace_back(term_of(summand)).intensity = rate;
  if (rate.uses(Kind::kState)) terms.push_back(term_of_firing_rate(rate, log_factor));
  if (impulse.rate || value.uses(Kind::kDraw)) hazards.insert(hazards.end(), {rate, log_factor});
}

}  // namespace shoal::theory
