#include "host/ensemble/steadiness.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/laws/periodicity.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"
#include "host/expression/rewrite.hpp"
#include "host/expression/time_function.hpp"
#include "host/model/chain.hpp"

namespace shoal {
namespace {

/// Whether every threshold in t has been passed by then, and every transient has died away.
bool has_settled(const Expr& e, const Experiment& experiment, double time) {
  if (!e.uses(Kind::kTime)) return true;
  const Bindings then = experiment.constants().bind(Kind::kTime, &time);
  return std::ranges::all_of(nodes_of({&e, 1}), [&](const Expr& node) {
    if (!is_of_time_alone(node)) return true;
    const Expr settled = theory::long_run_form(node, Expr::symbol(Kind::kTime)).settled;
    const double limit = evaluate(settled, then);
    return settled == node ||
           std::abs(evaluate(node, then) - limit) <= 1e-3 * std::max(std::abs(limit), 0.1);
  });
}

bool has_settled(const Model& model, const Impulse& impulse, const Experiment& experiment,
                 double time) {
  const auto is_later = [&](const Formula& one) { return experiment.values(one.expr) > time; };
  if (std::ranges::any_of(impulse.at, is_later) || (impulse.from && is_later(*impulse.from)) ||
      (impulse.until && is_later(*impulse.until)))
    return false;
  if (!theory::recurs(impulse)) return true;
  bool all = true;
  theory::for_each_expression(impulse, [&](Expr e) {
    if (impulse.every) {
      const Expr& every = impulse.every->expr;
      const Expr first = impulse.from ? impulse.from->expr : theory::start_time(model) + every;
      e = substitute(e, Expr::symbol(Kind::kCounter),
                     (Expr::symbol(Kind::kTime) - first) / every + 1);
    }
    all = all && !e.uses(Kind::kCounter) && has_settled(e, experiment, time);
  });
  return all;
}

/// All that changes a state.
std::vector<Expr> causes_of(const Model& model, std::size_t state) {
  std::vector<Expr> causes;
  if (const auto& equation = model.states[state].equation) {
    causes = equation->diffusion;
    causes.push_back(equation->drift);
  }
  for (const Impulse& impulse : model.impulses) {
    const auto own = std::ranges::find(impulse.assignments, state, &Impulse::Assignment::state);
    if (own == impulse.assignments.end()) continue;
    Impulse alone = impulse;
    alone.assignments = {*own};
    theory::for_each_expression(alone, [&](const Expr& e) { causes.push_back(e); });
  }
  return causes;
}

}  // namespace

std::optional<double> lasting_period(const Model& model, const Experiment& experiment,
                                     const Expr& condition, double from) {
  const auto settles = [&](const Expr& e) { return has_settled(e, experiment, from); };
  if (condition.uses(Kind::kRunning) || !settles(condition)) return std::nullopt;
  for (const State& state : model.states)
    if (state.equation && !(settles(state.equation->drift) &&
                            std::ranges::all_of(state.equation->diffusion, settles)))
      return std::nullopt;
  for (const Impulse& impulse : model.impulses)
    if (!has_settled(model, impulse, experiment, from)) return std::nullopt;
  // As one more equation, the condition adds its own seasons and trends.
  Model whole = model;
  whole.states.push_back({.equation = Equation{condition}});
  return theory::ModelPeriod(whole)(experiment.values);
}

Influences influences_on(const Model& model, const Expr& condition) {
  std::set<std::size_t> states;
  std::set<std::size_t> noises;
  for (std::vector<Expr> open{condition}; !open.empty();) {
    for (const Expr& node : nodes_of(std::exchange(open, {}))) {
      if (node.is_symbol(Kind::kNoise)) noises.insert(node.index());
      if (node.is_symbol(Kind::kState) && states.insert(node.index()).second)
        std::ranges::copy(causes_of(model, node.index()), std::back_inserter(open));
    }
  }
  return {{states.begin(), states.end()}, {noises.begin(), noises.end()}};
}

bool has_long_memory(const Model& model, const Experiment& experiment, const Influences& causes) {
  const double longest = (experiment.timeline.end - experiment.timeline.start) / 10;
  const auto is_uncertain = [&](std::size_t i) {
    return theory::is_fixed(model, i) && std::isnan(experiment.values.initial[i]);
  };
  const auto is_slow = [&](std::size_t j) {
    const ColouredNoise& noise = model.noises[j];
    if (!noise.is_chain()) return experiment.values(noise.tau) > longest;
    const Chain chain = resolve_chain(noise, experiment.values);
    // One value may be kept for long, if the others soon lead back to it.
    int kept = 0;
    for (std::size_t k = 0; k < chain.values.size(); ++k)
      kept += chain.exit_rate(k) * longest < 1 ? 1 : 0;
    return kept > 1;
  };
  return std::ranges::any_of(causes.states, is_uncertain) ||
         std::ranges::any_of(causes.noises, is_slow);
}

}  // namespace shoal
