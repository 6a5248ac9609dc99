#include "analysis/laws/starts.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/expression/rewrite.hpp"

namespace shoal::theory {
namespace {

/// Writes initial values out, and lists each draw after those that its arguments use.
class StartWriter {
 public:
  StartWriter(const Model& model, const Values& values, std::vector<Draw>& draws)
      : model_(&model), values_(&values), draws_(&draws) {}

  Expr of_state(std::size_t state) {
    const double value = values_->initial[state];
    return std::isnan(value) ? written_out(model_->states[state].initial.expr) : value;
  }

 private:
  Expr written_out(const Expr& e) {
    return substitute(e, [&](const Expr& symbol) {
      if (!known_.contains(symbol)) known_.emplace(symbol, of_symbol(symbol));
      return known_.at(symbol);
    });
  }

  Expr of_symbol(const Expr& symbol) {
    if (symbol.is_symbol(Kind::kState)) {
      const Expr start = of_state(symbol.index());
      return model_->states[symbol.index()].is_population ? maximum(start, 0) : start;
    }
    if (!symbol.is_symbol(Kind::kDraw)) return symbol;
    Draw draw = model_->initial_draws[symbol.index()];
    for (Expr& argument : draw.arguments) argument = written_out(argument);
    draws_->push_back(std::move(draw));
    return draw_symbol(draws_->size() - 1);
  }

  const Model* model_;
  const Values* values_;
  std::vector<Draw>* draws_;
  std::unordered_map<Expr, Expr> known_;
};

}  // namespace

Starts starts_of(const Model& model, const Values& values) {
  Starts starts;
  StartWriter writer(model, values, starts.draws);
  for (std::size_t i = 0; i < model.states.size(); ++i) starts.values.push_back(writer.of_state(i));
  return starts;
}

Values with_typical_starts(const Model& model, Values values) {
  if (model.initial_draws.empty()) return values;
  const Starts starts = starts_of(model, values);
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const double typical = values(at_mean_draws(starts.draws, starts.values[i]));
    values.initial[i] = model.states[i].is_population ? std::max(typical, 0.0) : typical;
  }
  return values;
}

bool is_fixed(const Model& model, std::size_t state) {
  const auto sets_it = [&](const Impulse& impulse) {
    return std::ranges::count(impulse.assignments, state, &Impulse::Assignment::state) > 0;
  };
  const auto absorbs_it = [&](const Extinction& extinction) {
    return std::ranges::count(extinction.absorbed, state) > 0;
  };
  return !model.states[state].equation && std::ranges::none_of(model.impulses, sets_it) &&
         std::ranges::none_of(model.extinctions, absorbs_it);
}

Model with_fixed_states_as_constants(Model model) {
  std::vector<bool> fixed(model.states.size());
  for (std::size_t i = 0; i < fixed.size(); ++i) fixed[i] = is_fixed(model, i);
  if (std::ranges::count(fixed, true) == 0) return model;

  const auto rewrite_fixed = [&](Expr& e) {
    e = substitute(e, [&](const Expr& symbol) {
      return symbol.is_symbol(Kind::kState) && fixed[symbol.index()]
                 ? Expr::symbol(Kind::kInitial, symbol.index())
                 : symbol;
    });
  };
  for (std::size_t i = 0; i < fixed.size(); ++i) {
    State& state = model.states[i];
    if (fixed[i]) state.is_population = false;
    if (!state.equation) continue;
    rewrite_fixed(state.equation->drift);
    std::ranges::for_each(state.equation->diffusion, rewrite_fixed);
  }
  for (Impulse& impulse : model.impulses) for_each_expression(impulse, rewrite_fixed);
  return model;
}

}  // namespace shoal::theory
