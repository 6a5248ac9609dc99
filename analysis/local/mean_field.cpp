#include "analysis/local/mean_field.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/laws/conserved_totals.hpp"
#include "analysis/laws/demography.hpp"
#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/impulse_moments.hpp"
#include "analysis/laws/noise_law.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/local/equilibria.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/support/errors.hpp"

namespace shoal::theory {
namespace {

void give_all_equations(Model& model) {
  for (State& state : model.states)
    if (!state.equation) state.equation = {0, std::vector<Expr>(model.wieners.size())};
}

/// Adds a Wiener process that moves each state by that much, with coloured noises at their means.
void add_white_noise(const std::vector<Expr>& strengths, Model& model) {
  constexpr std::size_t kMostNoises = 1000;
  if (model.wieners.size() >= kMostNoises) throw LeftOut("the impulses have too many draws");
  model.wieners.emplace_back();
  for (std::size_t i = 0; i < strengths.size(); ++i)
    model.states[i].equation->diffusion.push_back(at_mean_noise(model, strengths[i]));
}

void add_event(const Impulse& impulse, Model& model) {
  const Expr rate = maximum(impulse.rate->expr, 0);
  auto [changes, deviations] = moments_of(impulse);
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const std::size_t state = impulse.assignments[k].state;
    Expr& drift = model.states[state].equation->drift;
    changes[k] = change_of(state, changes[k]);
    drift = drift + rate * changes[k];
  }
  // The number of firings is random too, so the mean change is one more deviation.
  deviations.push_back(changes);
  for (const std::vector<Expr>& deviation : deviations) {
    std::vector<Expr> strengths(model.states.size());
    for (std::size_t k = 0; k < deviation.size(); ++k)
      strengths[impulse.assignments[k].state] = sqrt(rate) * deviation[k];
    add_white_noise(strengths, model);
  }
}

/// Sorts the impulses of one period by when they fire in it. Those on its end come last.
void sort_by_season(const Model& model, std::vector<Impulse>& stages) {
  const auto first_of = [&](const Impulse& one) {
    return one.from ? one.from->expr : start_time(model) + one.every->expr;
  };
  const auto is_with_the_first = [&](const Impulse& one) {
    return first_of(one) == first_of(stages.front());
  };
  if (std::ranges::all_of(stages, is_with_the_first)) return;
  if (!model.noises.empty())
    throw LeftOut("the impulses of one period read coloured noise at different times");
  std::ranges::stable_sort(stages, {}, [&](const Impulse& one) {
    const Expr periods = one.from ? (one.from->expr - start_time(model)) / one.every->expr : 1;
    if (!periods.is_constant())
      throw LeftOut("the order of the impulses within a period depends on parameters");
    return std::round(1e9 * (periods.value() - std::ceil(periods.value() - 1e-9)));
  });
}

void add_map(const std::vector<Impulse>& stages, Model& model) {
  // The states as each impulse leaves them. Symbols of draws stand for the deviations so far.
  std::vector<Expr> states;
  states.reserve(model.states.size());
  for (std::size_t i = 0; i < model.states.size(); ++i) states.push_back(state_symbol(i));
  std::size_t sources = 0;
  for (const Impulse& impulse : stages) {
    auto [values, deviations] = moments_of(impulse);
    for (const std::vector<Expr>& deviation : deviations) {
      for (std::size_t k = 0; k < values.size(); ++k)
        values[k] = values[k] + deviation[k] * draw_symbol(sources);
      ++sources;
    }
    const std::vector<Expr> before = states;
    for (std::size_t k = 0; k < values.size(); ++k)
      states[impulse.assignments[k].state] = substitute(values[k], [&](const Expr& symbol) {
        return symbol.is_symbol(Kind::kState) ? before[symbol.index()] : symbol;
      });
  }

  const std::vector<Draw> centred(sources);
  for (std::size_t i = 0; i < states.size(); ++i)
    model.states[i].equation->drift = at_mean_draws(centred, states[i]) - state_symbol(i);
  for (std::size_t source = 0; source < sources; ++source) {
    std::vector<Expr> strengths;
    strengths.reserve(states.size());
    for (const Expr& state : states)
      strengths.push_back(at_mean_draws(centred, derivative(state, draw_symbol(source))));
    add_white_noise(strengths, model);
  }
}

/// The totals that are conserved with the same weights whatever the parameters are.
Matrix lasting_totals(const Model& model) {
  Values values;
  try {
    values = resolve_values(model);
  } catch (const InputError&) {
    return {};
  }
  const Matrix totals = conserved_totals(model, values);
  if (totals.rows() == 0) return {};
  for (double shift = 0; double& value : values.parameters) {
    shift += 1;
    value = (value == 0 ? 0.01 : value) * (1 - 0.01 / std::sqrt(shift));
  }
  const Matrix others = conserved_totals(model, values);
  return others.rows() == totals.rows() && others.isApprox(totals, 1e-7) ? totals : Matrix();
}

/// Each population takes a part of the return in proportion to its size, so absent ones stay so.
void restore_totals(const Matrix& totals, Model& model) {
  for (Index row = 0; row < totals.rows(); ++row) {
    std::vector<Expr> parts(model.states.size());
    Expr excess;
    Expr whole;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double weight = totals(row, static_cast<Index>(i));
      parts[i] = weight * (model.states[i].is_population ? state_symbol(i) : 1);
      excess = excess + weight * (state_symbol(i) - Expr::symbol(Kind::kInitial, i));
      whole = whole + weight * parts[i];
    }
    // With this share the totals return at a rate of at most 1, which is stable for a map as well.
    const Expr share = excess / whole / static_cast<double>(totals.rows());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      Expr& drift = model.states[i].equation->drift;
      drift = drift - parts[i] * share;
    }
  }
}

bool reads_counter_or_step(const Impulse& impulse) {
  bool reads = false;
  for_each_expression(impulse, [&](const Expr& e) {
    reads = reads || e.uses(Kind::kCounter) || e.uses(Kind::kDt);
  });
  return reads;
}

}  // namespace

MeanField mean_field_of(const Model& model) {
  MeanField field{model};
  std::vector<Impulse> lasting;
  std::ranges::copy_if(model.impulses, std::back_inserter(lasting), recurs);
  if (model.states.size() > EquilibriumSearch::kMostStates ||
      std::ranges::any_of(lasting, reads_counter_or_step))
    return field;

  const auto has_equation = [](const State& state) { return state.equation.has_value(); };
  const auto is_event = [](const Impulse& one) { return one.rate.has_value(); };
  const auto is_stage = [&](const Impulse& one) {
    return one.every && lasting.front().every && one.every->expr == lasting.front().every->expr;
  };
  if (lasting.empty()) {
    if (!std::ranges::all_of(model.states, has_equation)) return field;
  } else if (std::ranges::all_of(lasting, is_event)) {
    field.source = MeanField::Source::kEvents;
    field.is_linear_network = is_linear_network(model);
    give_all_equations(field.model);
    for (const Impulse& impulse : lasting) add_event(impulse, field.model);
  } else if (std::ranges::all_of(lasting, is_stage) &&
             std::ranges::none_of(model.states, has_equation)) {
    field.source = MeanField::Source::kMap;
    field.period = lasting.front().every->expr;
    give_all_equations(field.model);
    sort_by_season(model, lasting);
    add_map(lasting, field.model);
  } else {
    return field;
  }
  std::erase_if(field.model.impulses, recurs);
  field.totals = lasting_totals(model);
  restore_totals(field.totals, field.model);
  return field;
}

}  // namespace shoal::theory
