#include "host/ensemble/early_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"
#include "host/expression/time_function.hpp"

namespace shoal {
namespace {

/// Tries out an impulse on a path with one state on the barrier's level, and the others at or near
/// their initial values.
class ImpulseProbe {
 public:
  ImpulseProbe(const System& system, const Experiment& experiment, const Barrier& barrier)
      : noises_(system.noises.size()), bindings_(experiment.constants()) {
    for (std::size_t i = 0; const double initial : experiment.values.initial) {
      const double value = std::isnormal(initial) ? initial : 1;
      position_.push_back(system.coordinates[i++].logarithmic ? std::log(value) : value);
    }
    bindings_.bind(Kind::kTime, &experiment.timeline.start)
        .bind(Kind::kCounter, &kCounter)
        .bind(Kind::kNoise, noises_)
        .bind(Kind::kCoordinate, position_);
    position_[barrier.state] = evaluate(barrier.level, bindings_);
  }
  ImpulseProbe(const ImpulseProbe&) = delete;
  ImpulseProbe& operator=(const ImpulseProbe&) = delete;

  /// Returns the states that the firing changed. A random assignment always counts as a change.
  std::vector<std::size_t> fire(const Firing& firing) {
    std::vector<double> next = position_;
    std::vector<std::size_t> changed;
    for (const auto& [state, coordinate, clipped, shift] : firing.jumps) {
      if (!coordinate.uses(Kind::kDraw)) next[state] = evaluate(coordinate, bindings_);
      if (coordinate.uses(Kind::kDraw) ||
          !(std::abs(next[state] - position_[state]) <= 1e-12 * std::abs(position_[state])))
        changed.push_back(state);
    }
    std::ranges::copy(next, position_.begin());
    return changed;
  }

 private:
  static constexpr double kCounter = 1;
  std::vector<double> position_;
  std::vector<double> noises_;
  Bindings bindings_;
};

bool is_disarmed_by(const Barrier& barrier, const Firing& firing) {
  return barrier.guard.uses(Kind::kCounter) ||
         std::ranges::any_of(firing.jumps, [&](const Jump& jump) {
           return depends_on(barrier.guard, Expr::symbol(Kind::kCoordinate, jump.state));
         });
}

/// Whether the equality asks if populations are all 0, or if a state is on one of its bounds.
bool is_at_an_edge(const Expr& equality, const Model& model) {
  return std::ranges::any_of(std::array{0, 1}, [&](std::size_t side) {
    const Expr& level = equality[1 - side];
    const auto terms = linear_form(equality[side], &Expr::is_uniform).terms;
    return !terms.empty() && std::ranges::all_of(terms, [&](const LinearForm::Term& term) {
      if (!term.atom.is_symbol(Kind::kState) || less(term.coefficient, 0).is(1)) return false;
      const State& state = model.states[term.atom.index()];
      const auto& [min, max, absorb] = state.bounds;
      return (state.is_population && level.is(0)) || (min && min->expr == level) ||
             (max && max->expr == level);
    });
  });
}

/// Whether the equality's sides move past each other between steps, at a time that differs between
/// paths.
bool is_fleeting(const Expr& equality, const Model& model) {
  if (equality.op() != Op::kEqual || is_of_time_alone(equality) || is_at_an_edge(equality, model))
    return false;
  const Expr difference = equality[0] - equality[1];
  return std::ranges::any_of(nodes_of({&difference, 1}), [&](const Expr& node) {
    const bool moves = node.is_symbol(Kind::kTime) ||
                       (node.is_symbol(Kind::kState) && model.states[node.index()].equation) ||
                       (node.is_symbol(Kind::kNoise) && model.noises[node.index()].diffuses());
    return moves && !derivative(difference, node).is(0);
  });
}

}  // namespace

std::vector<std::string> warnings_of_impulses_on_levels(const Model& model, const System& system,
                                                        const Experiment& experiment) {
  std::vector<std::string> warnings;
  for (const auto& [trigger, barrier, loadings] : system.trigger_barriers) {
    const Firing& firing = system.impulses[system.triggers[trigger]];
    if (barrier.gap || is_disarmed_by(barrier, firing)) continue;
    ImpulseProbe probe(system, experiment, barrier);
    if (std::ranges::count(probe.fire(firing), barrier.state) > 0) continue;
    const bool sets_it = std::ranges::count(firing.jumps, barrier.state, &Jump::state) > 0;
    // An impulse that only sets a flag changes nothing when it fires again, so it is harmless.
    if (!sets_it && probe.fire(firing).empty()) continue;
    warnings.push_back(fmt::format(
        "The impulse on line {0} leaves '{1}' on the level of its condition. Noise crosses that "
        "level again and again, so the result depends on dt, and the impulse makes no wall. For a "
        "fixed ceiling or floor use [bounds], as in {1} = {{ {2} = ... }}; otherwise let the "
        "impulse "
        "take '{1}' clear of the level, or switch its own condition off.",
        model.impulses[system.triggers[trigger]].place.line,
        excerpt(model.states[barrier.state].name), barrier.side.is(1) ? "min" : "max"));
  }
  return warnings;
}

std::vector<std::string> warnings_of_equalities(const Model& model) {
  std::vector<std::string> warnings;
  const auto check_condition = [&](const Formula& condition) {
    if (std::ranges::any_of(nodes_of({&condition.expr, 1}),
                            [&](const Expr& node) { return is_fleeting(node, model); }))
      warnings.push_back(fmt::format(
          "The equality in \"{}\" on line {} holds only for an instant that cannot be located, so "
          "it will be missed. Write >= or <= instead.",
          excerpt(condition.place.text), condition.place.line));
  };
  const auto check_rate = [&](const Expr& rate, const Place& place) {
    if (rate.uses(Kind::kTime) && std::ranges::any_of(nodes_of({&rate, 1}), is_instant))
      warnings.push_back(fmt::format(
          "The equality of t on line {} holds only for an instant, in which a rate has no effect. "
          "Give it a window with < and >=, or use an [[impulse]].",
          place.line));
  };
  for (const State& state : model.states)
    if (state.equation) check_rate(state.equation->drift, state.equation->place);
  for (const Impulse& impulse : model.impulses) {
    if (impulse.when) check_condition(*impulse.when);
    if (impulse.rate) check_rate(impulse.rate->expr, impulse.rate->place);
  }
  for (const Extinction& extinction : model.extinctions) check_condition(extinction.condition);
  return warnings;
}

}  // namespace shoal
