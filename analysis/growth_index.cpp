#include "analysis/growth_index.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/left_out.hpp"
#include "analysis/monomial.hpp"
#include "analysis/rare_growth.hpp"
#include "analysis/symbols.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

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

void check_free_of_variables(const Model& model, std::size_t population, const Expr& rate) {
  const Expr at_origin =
      substitute(substitute(rate, state_symbol(population), 0), [&](const Expr& symbol) {
        return symbol.is_symbol(Kind::kState) && model.states[symbol.index()].is_population
                   ? Expr(0)
                   : symbol;
      });
  for (const Expr& node : nodes_of({&at_origin, 1}))
    if (node.is_symbol(Kind::kState))
      throw LeftOut("its growth depends on the variable " + model.states[node.index()].name);
}

}  // namespace

GrowthIndex::GrowthIndex(const Model& model, std::size_t population) : population_(population) {
  for (const State& state : model.states) is_population_.push_back(state.is_population);
  const auto add = [&](const Expr& whole, const Impulse* impulse) {
    const Expr rate = without_vanishing_terms(model, population, whole);
    check_free_of_variables(model, population, rate);
    needs_limit_ = needs_limit_ || rate.uses(Kind::kState);
    sources_.push_back({LongRunMean(model, rate, impulse), impulse ? 1 / impulse->every->expr : 1});
  };
  const RareGrowth growth = rare_growth(model, population);
  add(growth.rate, nullptr);
  for (const auto& [impulse, log_factor] : growth.jumps)
    if (recurs(model.impulses[impulse])) add(log_factor, &model.impulses[impulse]);
}

double GrowthIndex::at(const Rarity& rarity, const Values& values) {
  const std::vector<double> states = vanishing_states(is_population_, population_, rarity, values);
  double sum = 0;
  for (auto& [mean, frequency] : sources_) sum += values(frequency) * mean(values, states);
  return sum;
}

double GrowthIndex::operator()(const Values& values) {
  const double value = at(kRarities[0], values);
  const double confirmation = needs_limit_ ? at(kRarities[1], values) : value;
  if (std::isinf(value) && value < 0 && confirmation == value) return value;
  const double limit = limit_of(value, confirmation);
  if (std::isnan(limit))
    throw LeftOut("its per-capita growth has no finite limit as the populations go to 0");
  return limit;
}

std::vector<double> vanishing_states(const std::vector<bool>& is_population, std::size_t first,
                                     const Rarity& rarity, const Values& values) {
  std::vector<double> states = values.initial;
  for (std::size_t i = 0; i < states.size(); ++i)
    if (is_population[i]) states[i] = i == first ? rarity.density : rarity.of_later(i);
  return states;
}

}  // namespace shoal::theory
