#include "analysis/growth/growth_index.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/growth/low_density_growth.hpp"
#include "analysis/growth/monomial.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/options/spelling.hpp"

namespace shoal::theory {
namespace {

/// Drops the terms that plainly vanish in the limit, whose coefficients then need no period.
Expr without_vanishing_terms(const Model& model, std::size_t population, const Expr& rate) {
  LinearForm form = linear_form(rate, [](const Expr& e) { return !e.uses(Kind::kState); });
  std::erase_if(form.terms, [&](const LinearForm::Term& term) {
    const auto monomial = as_monomial(term.atom);
    if (!monomial) return false;
    const auto& powers = monomial->powers;
    if (powers.contains(population)) return powers.at(population) > 0;
    const auto of_population = [&](const auto& p) { return model.states[p.first].is_population; };
    return std::ranges::any_of(powers, of_population) &&
           std::ranges::all_of(powers, [](const auto& p) { return p.second > 0; });
  });
  return form.sum();
}

/// The symbols that an expression still uses where every population is 0.
std::vector<Expr> symbols_at_origin(const Model& model, std::size_t population, const Expr& e) {
  const Expr at_origin =
      substitute(substitute(e, state_symbol(population), 0), [&](const Expr& symbol) {
        return symbol.is_symbol(Kind::kState) && model.states[symbol.index()].is_population
                   ? Expr(0)
                   : symbol;
      });
  std::vector<Expr> symbols = nodes_of({&at_origin, 1});
  std::erase_if(symbols, [](const Expr& node) { return node.op() != Op::kSymbol; });
  return symbols;
}

}  // namespace

GrowthIndex::GrowthIndex(const Model& model, std::size_t population) : population_(population) {
  for (const State& state : model.states) {
    is_population_.push_back(state.is_population);
    // Of all bounds, only a reflecting ceiling has no effect on populations at low density.
    if (state.bounds.any() && (!state.is_population || state.bounds.min || state.bounds.absorb))
      throw LeftOut(state.name + " has [bounds] other than a reflecting ceiling");
  }
  const LowDensityGrowth growth = low_density_growth(model, population);
  add(model, growth.rate, nullptr);
  for (const LowDensityGrowth::Jump& jump : growth.jumps) {
    const Impulse& impulse = model.impulses[jump.impulse];
    if (impulse.when) {
      conditions_.push_back(impulse.when->expr);
    } else if (recurs(impulse)) {
      if (jump.is_demographic) throw LeftOut(kDemographicJump);
      add(model, jump.log_factor, &impulse);
    }
  }
}

void GrowthIndex::add(const Model& model, const Expr& whole, const Impulse* impulse) {
  const Expr growth = without_vanishing_terms(model, population_, whole);
  std::vector<Expr> inputs;
  if (impulse) inputs = draw_arguments_in(impulse->draws, growth);
  if (std::ranges::any_of(inputs, [](const Expr& e) { return e.uses(Kind::kState); }))
    throw LeftOut("the law of a poisson, binomial or beta draw in its growth depends on a state");
  inputs.push_back(growth);
  if (impulse && impulse->rate) inputs.push_back(impulse->rate->expr);

  for (const Expr& input : inputs) {
    needs_limit_ = needs_limit_ || input.uses(Kind::kState);
    for (const Expr& symbol : symbols_at_origin(model, population_, input)) {
      if (symbol.is_symbol(Kind::kState))
        throw LeftOut("its growth depends on the variable " + model.states[symbol.index()].name);
      if (symbol.is_symbol(Kind::kInitial)) fixed_.push_back(symbol.index());
    }
  }
  sources_.push_back({LongRunMean(model, growth, impulse),
                      impulse && impulse->every ? 1 / impulse->every->expr : 1});
}

void GrowthIndex::check_applies(const Model& model, const Values& values) const {
  for (const std::size_t state : fixed_)
    if (std::isnan(values.initial[state]))
      throw LeftOut(fmt::format("its growth depends on {}, which is random unless {} fixes it",
                                model.states[state].name, option("set")));
  if (conditions_.empty()) return;
  // A condition fires only as it turns true, so one that ends up always true or always false adds
  // nothing to the growth.
  const ModelEnclosure bound(model, values);
  for (const LowDensity& low_density : kLowDensities) {
    const std::vector<Bounds> origin = vanishing_bounds(is_population_, population_, low_density);
    for (const Expr& condition : conditions_)
      if (!bound.settles(condition, origin))
        throw LeftOut("an impulse by 'when' may go on firing while the populations are rare");
  }
}

double GrowthIndex::at(const LowDensity& low_density, const Values& values) {
  const std::vector<Bounds> origin = vanishing_bounds(is_population_, population_, low_density);
  std::vector<double> states = values.initial;
  for (std::size_t i = 0; i < states.size(); ++i)
    if (is_population_[i]) states[i] = origin[i].low;
  double sum = 0;
  for (auto& [mean, frequency] : sources_) sum += values(frequency) * mean(values, states);
  return sum;
}

double GrowthIndex::operator()(const Model& model, const Values& values) {
  check_applies(model, values);
  // Initial values that are still random drop out in the limit, but evaluation needs numbers.
  const Values typical = with_typical_starts(model, values);
  const double value = at(kLowDensities[0], typical);
  const double confirmation = needs_limit_ ? at(kLowDensities[1], typical) : value;
  if (std::isinf(value) && value < 0 && confirmation == value) return value;
  const double limit = limit_of(value, confirmation);
  if (std::isnan(limit))
    throw LeftOut("its per-capita growth has no finite limit as the populations go to 0");
  return limit;
}

std::vector<Bounds> vanishing_bounds(const std::vector<bool>& is_population, std::size_t first,
                                     const LowDensity& low_density) {
  std::vector<Bounds> states(is_population.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    const double density = i == first ? low_density.density : low_density.of_later(i);
    if (is_population[i]) states[i] = {density, density};
  }
  return states;
}

}  // namespace shoal::theory
