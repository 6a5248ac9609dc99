#include "host/studies/compiled_invasion.hpp"

#include "analysis/laws/symbols.hpp"

namespace shoal::theory {
namespace {

/// All of a derived model that may differ between points, apart from its plain numbers.
std::vector<Expr> formulas_of(const Model& model) {
  std::vector<Expr> all;
  for (const State& state : model.states) {
    all.push_back(state.initial.expr.is_constant() ? 0 : state.initial.expr);
    all.emplace_back(state.bounds.any() ? 1 : 0);
    if (!state.equation) continue;
    all.push_back(state.equation->drift);
    all.insert(all.end(), state.equation->diffusion.begin(), state.equation->diffusion.end());
  }
  for (const Draw& draw : model.initial_draws)
    all.insert(all.end(), draw.arguments.begin(), draw.arguments.end());
  for (const Impulse& impulse : model.impulses) {
    for (const auto& assignment : impulse.assignments)
      all.push_back(state_symbol(assignment.state));
    for_each_expression(impulse, [&](const Expr& e) { all.push_back(e); });
  }
  return all;
}

/// Both simulators get the parameter, so that they share one compiled kernel.
Model with_step_parameter(Model model) {
  model.parameters.push_back({CompiledInvasion::kStep, {1}});
  return model;
}

}  // namespace

CompiledInvasion::CompiledInvasion(const Model& model, RunOptions options)
    : piloted_(with_step_parameter(model), std::move(options)) {}

bool CompiledInvasion::serves(const Model& other, std::uint64_t paths) const {
  const Model& own = piloted_.model();
  return piloted_.options().paths == paths && own.series_names() == other.series_names() &&
         formulas_of(own) == formulas_of(other);
}

Overrides CompiledInvasion::numbers_of(const Model& other) {
  Overrides numbers;
  for (const auto& [name, formula] : other.parameters) numbers[name] = formula.expr.value();
  for (const State& state : other.states)
    if (state.initial.expr.is_constant()) numbers[state.name] = state.initial.expr.value();
  return numbers;
}

PilotedSimulator& CompiledInvasion::with_free_step(Scheme scheme) {
  if (!with_free_step_.contains(scheme)) {
    Model model = piloted_.model();
    model.run.dt = Formula{Expr::symbol(Kind::kParameter, model.parameters.size() - 1)};
    model.run.save_every = Formula{model.run.t_end->expr - start_time(model)};
    RunOptions options = piloted_.options();
    options.pilot = false;
    options.scheme = scheme;
    options.save_every.reset();
    with_free_step_.try_emplace(scheme, std::move(model), std::move(options));
  }
  return with_free_step_.at(scheme);
}

}  // namespace shoal::theory
