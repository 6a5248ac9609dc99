#include "host/model/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/expression/rewrite.hpp"

namespace shoal {

using Range = Requirement::Range;

double checked(double value, Range range, const Place& place) {
  const auto refuse = [&](std::string_view remedy) {
    place.refuse(fmt::format("the value {} is out of range", value), remedy);
  };
  if (!std::isfinite(value)) refuse("It must be a finite number.");
  if (range == Range::kNotNegative && value < 0) refuse("It must be 0 or more.");
  if (range == Range::kPositive && value <= 0)
    refuse("It must be above 0, as in: " + place.setting(value < 0 ? -value : 1));
  if (range == Range::kUpToHalf && (value <= 0 || value > 0.5))
    refuse("It must be above 0 and at most 0.5, as in: " + place.setting(0.5));
  return value;
}

std::vector<std::size_t> parameter_order(const Model& model) {
  const std::size_t count = model.parameters.size();
  std::vector<std::vector<std::size_t>> users(count);
  std::vector<std::size_t> waiting_for(count);
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < count; ++i) {
    for (const Expr& node : nodes_of({&model.parameters[i].formula.expr, 1})) {
      if (!node.is_symbol(Kind::kParameter)) continue;
      users[node.index()].push_back(i);
      ++waiting_for[i];
    }
    if (waiting_for[i] == 0) order.push_back(i);
  }
  for (std::size_t next = 0; next < order.size(); ++next)
    for (const std::size_t user : users[order[next]])
      if (--waiting_for[user] == 0) order.push_back(user);

  for (std::size_t i = 0; i < count; ++i)
    if (waiting_for[i] > 0)
      model.parameters[i].formula.place.refuse("this depends on a cycle of parameters",
                                               "Give one of them a number.");
  return order;
}

void check_settable(const Model& model, const std::string& name, const std::string& flag) {
  std::vector<std::string> known;
  known.reserve(model.parameters.size() + model.states.size());
  for (const NamedFormula& parameter : model.parameters) known.push_back(parameter.name);
  for (const State& state : model.states) known.push_back(state.name);
  if (std::ranges::find(known, name) == known.end())
    Place{.key = flag}.refuse(
        fmt::format("'{}' is neither a parameter nor a state of {}", excerpt(name), model.file),
        suggestion(name, known));
}

Values resolve_values(const Model& model, const Overrides& overrides) {
  for (const auto& entry : overrides) check_settable(model, entry.first, "--set");
  Values values{.parameters = std::vector<double>(model.parameters.size())};
  const auto resolve = [&](const std::string& name, const Formula& formula, Range range) {
    const auto given = overrides.find(name);
    return given == overrides.end() ? checked(values(formula.expr), range, formula.place)
                                    : checked(given->second, range, {.key = name});
  };

  for (const std::size_t i : parameter_order(model))
    values.parameters[i] =
        resolve(model.parameters[i].name, model.parameters[i].formula, Range::kFinite);
  for (const State& state : model.states) {
    const double initial = resolve(state.name, state.initial, Range::kFinite);
    if (state.is_population && initial < 0)
      (overrides.contains(state.name) ? Place{.key = state.name} : state.initial.place)
          .refuse(fmt::format("a population cannot start below 0, at {}", initial),
                  "Start it at 0 or more, or declare it under [variables].");
    values.initial.push_back(initial);
  }
  for (const auto& [formula, range] : model.requirements)
    checked(values(formula.expr), range, formula.place);
  return values;
}

}  // namespace shoal
