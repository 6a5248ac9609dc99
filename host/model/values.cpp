#include "host/model/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "host/expression/rewrite.hpp"
#include "host/model/chain.hpp"
#include "host/model/effort.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

using Range = Requirement::Range;

/// The indices of the symbols of one kind in an expression and in the arguments of its draws.
std::set<std::size_t> symbols_in(const Expr& e, Kind kind, std::span<const Draw> draws) {
  std::set<std::size_t> found;
  std::set<std::size_t> seen_draws;
  for (std::vector<Expr> roots{e}; !roots.empty();) {
    for (const Expr& node : nodes_of(std::exchange(roots, {}))) {
      if (node.is_symbol(kind)) found.insert(node.index());
      if (node.is_symbol(Kind::kDraw) && seen_draws.insert(node.index()).second)
        std::ranges::copy(draws[node.index()].arguments, std::back_inserter(roots));
    }
  }
  return found;
}

/// Orders formulas that use each other through symbols of one kind.
std::vector<std::size_t> dependency_order(std::span<const Formula* const> formulas, Kind kind,
                                          std::span<const Draw> draws, std::string_view what) {
  std::vector<std::vector<std::size_t>> users(formulas.size());
  std::vector<std::size_t> waiting_for(formulas.size());
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < formulas.size(); ++i) {
    for (const std::size_t used : symbols_in(formulas[i]->expr, kind, draws)) {
      users[used].push_back(i);
      ++waiting_for[i];
    }
    if (waiting_for[i] == 0) order.push_back(i);
  }
  for (std::size_t next = 0; next < order.size(); ++next)
    for (const std::size_t user : users[order[next]])
      if (--waiting_for[user] == 0) order.push_back(user);

  for (std::size_t i = 0; i < formulas.size(); ++i)
    if (waiting_for[i] > 0)
      formulas[i]->place.refuse(fmt::format("this depends on a cycle of {}", what),
                                "Give one of them a number.");
  return order;
}

bool is_random(const Expr& initial, const std::vector<bool>& random_states) {
  return initial.uses(Kind::kDraw) ||
         std::ranges::any_of(symbols_in(initial, Kind::kState, {}),
                             [&](std::size_t state) { return random_states[state]; });
}

void check_start_within_bounds(const State& state, double start, const Values& values) {
  const auto& [min, max, absorb] = state.bounds;
  const auto refuse = [&](const Formula& bound, std::string_view where) {
    bound.place.refuse(fmt::format("'{}' starts at {}, {} this bound of {}", excerpt(state.name),
                                   start, where, values(bound.expr)),
                       "Start it within its bounds.");
  };
  if (min && start < values(min->expr)) refuse(*min, "below");
  if (max && start > values(max->expr)) refuse(*max, "above");
}

void check_constraints(const Model& model, const Values& values) {
  for (const auto& [formula, range] : model.requirements)
    checked(values(formula.expr), range, formula.place);
  for (const auto& [holds, problem, remedy] : model.demands)
    if (values(holds.expr) == 0) holds.place.refuse(problem, remedy);
  for (std::size_t i = 0; i < model.states.size(); ++i)
    check_start_within_bounds(model.states[i], values.initial[i], values);
  for (const ColouredNoise& noise : model.noises)
    if (noise.is_chain()) resolve_chain(noise, values);
}

}  // namespace

double checked(double value, Range range, const Place& place) {
  const auto refuse = [&](const Message& remedy) {
    place.refuse(fmt::format("the value {} is out of range", value), remedy);
  };
  if (!std::isfinite(value)) refuse("It must be a finite number.");
  if (range == Range::kNotNegative && value < 0) refuse("It must be 0 or more.");
  if (range == Range::kPositive && value <= 0)
    refuse({"It must be above 0, as in: {}", place.setting(value < 0 ? -value : 1)});
  if (range == Range::kUpToHalf && (value <= 0 || value > 0.5))
    refuse({"It must be above 0 and at most 0.5, as in: {}", place.setting(0.5)});
  return value;
}

std::vector<std::size_t> parameter_order(const Model& model) {
  std::vector<const Formula*> formulas;
  formulas.reserve(model.parameters.size());
  for (const NamedFormula& parameter : model.parameters) formulas.push_back(&parameter.formula);
  return dependency_order(formulas, Kind::kParameter, {}, "parameters");
}

std::vector<std::size_t> initial_order(const Model& model) {
  std::vector<const Formula*> formulas;
  formulas.reserve(model.states.size());
  for (const State& state : model.states) formulas.push_back(&state.initial);
  return dependency_order(formulas, Kind::kState, model.initial_draws, "initial values");
}

std::vector<bool> random_starts(const Model& model) {
  std::vector<bool> random(model.states.size());
  for (const std::size_t i : initial_order(model))
    random[i] = is_random(model.states[i].initial.expr, random);
  return random;
}

void check_settable(const Model& model, const std::string& name, const Message& given_with) {
  std::vector<std::string> known;
  known.reserve(model.parameters.size() + model.states.size());
  for (const NamedFormula& parameter : model.parameters) known.push_back(parameter.name);
  for (const State& state : model.states) known.push_back(state.name);
  if (std::ranges::find(known, name) == known.end())
    Place::of(given_with)
        .refuse(
            fmt::format("'{}' is neither a parameter nor a state of {}", excerpt(name), model.file),
            suggestion(name, known));
}

Values resolve_values(const Model& model, const Overrides& overrides) {
  const WorkLimit effort = limit_effort(model.file);
  for (const auto& entry : overrides) check_settable(model, entry.first, option("set"));
  Values values{.parameters = std::vector<double>(model.parameters.size())};
  const auto resolve = [&](const std::string& name, const Formula& formula, Range range) {
    const auto given = overrides.find(name);
    if (given != overrides.end()) return checked(given->second, range, {.key = name});
    return checked(evaluate(formula.expr, values.bindings().bind(Kind::kState, values.initial)),
                   range, formula.place);
  };

  for (const std::size_t i : parameter_order(model))
    values.parameters[i] =
        resolve(model.parameters[i].name, model.parameters[i].formula, Range::kFinite);
  values.initial.assign(model.states.size(), std::nan(""));
  std::vector<bool> random(model.states.size());
  for (const std::size_t i : initial_order(model)) {
    const State& state = model.states[i];
    random[i] = !overrides.contains(state.name) && is_random(state.initial.expr, random);
    if (random[i]) continue;
    values.initial[i] = resolve(state.name, state.initial, Range::kFinite);
    if (state.is_population && values.initial[i] < 0)
      (overrides.contains(state.name) ? Place{.key = state.name} : state.initial.place)
          .refuse(
              fmt::format("a population cannot start below 0, at {}", values.initial[i]),
              fmt::format("Start it at 0 or more, as in {} = {}, or declare it under [variables].",
                          excerpt(state.name), -values.initial[i]));
  }
  check_constraints(model, values);
  return values;
}

}  // namespace shoal
