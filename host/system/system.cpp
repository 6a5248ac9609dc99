#include "host/system/system.hpp"

#include <algorithm>

#include "host/expression/rewrite.hpp"
#include "host/model/effort.hpp"
#include "host/system/milstein.hpp"
#include "host/system/per_capita.hpp"
#include "host/system/translator.hpp"

namespace shoal {
namespace {

/// Settles a state's kind of coordinate. Drift and diffusion are still in the model's symbols.
Coordinate choose_coordinate(const Model& model, std::size_t index) {
  const State& state = model.states[index];
  Coordinate linear{.truncated = state.is_population,
                    .diffusion = std::vector<Expr>(model.wieners.size())};
  if (!state.equation) return linear;
  linear.moves = true;
  linear.drift = state.equation->drift;
  linear.diffusion = state.equation->diffusion;
  if (!state.is_population) return linear;

  const Expr x = Expr::symbol(Kind::kState, index);
  Coordinate per_capita{.logarithmic = true, .moves = true};
  const auto rate = divide_out(linear.drift, x);
  for (const Expr& noise : linear.diffusion)
    if (const auto share = divide_out(noise, x)) per_capita.diffusion.push_back(*share);
  if (rate && per_capita.diffusion.size() == linear.diffusion.size()) {
    per_capita.drift = *rate;
    return per_capita;
  }
  linear.drift = vanishing_at_zero(linear.drift, x);
  for (Expr& noise : linear.diffusion) noise = vanishing_at_zero(noise, x);
  return linear;
}

void translate_equations(System& system, Translator& translate) {
  std::vector<Expr> rates;
  for (Coordinate& coordinate : system.coordinates) {
    for (Expr& noise : coordinate.diffusion) {
      noise = translate(noise);
      coordinate.variance_rate = coordinate.variance_rate + noise * noise;
    }
    coordinate.drift = translate(coordinate.drift);
    if (coordinate.logarithmic) coordinate.drift = coordinate.drift - coordinate.variance_rate / 2;
    rates.push_back(coordinate.drift);
    rates.push_back(coordinate.variance_rate);
  }
  system.pointwise = nonlinear_noises(rates, system.noises.size());
  for (Coordinate& coordinate : system.coordinates)
    coordinate.drift = with_noise_means(coordinate.drift, system.pointwise);
}

}  // namespace

bool System::cuts_steps() const {
  for (std::size_t i = 0; i < noises.size(); ++i)
    if (cuts_steps(i)) return true;
  return false;
}

std::vector<Expr> System::initial_coordinates() const {
  std::vector<Expr> start;
  for (const Coordinate& coordinate : coordinates) {
    const Expr value = Expr::symbol(Kind::kInitial, start.size());
    start.push_back(coordinate.logarithmic ? log(value) : value);
  }
  return start;
}

int System::weak_order() const {
  std::vector<Expr> rates;
  rates.reserve(coordinates.size());
  for (const Coordinate& coordinate : coordinates) rates.push_back(coordinate.variance_rate);
  const bool additive = std::ranges::none_of(nodes_of(rates), [&](const Expr& node) {
    return (node.is_symbol(Kind::kCoordinate) && coordinates[node.index()].moves) ||
           (node.is_symbol(Kind::kNoise) && !cuts_steps(node.index()));
  });
  return scheme == Scheme::kHeun && additive ? 2 : 1;
}

System make_system(const Model& model, Scheme scheme) {
  const WorkLimit effort = limit_effort(model.file);
  System system{.scheme = scheme,
                .parameters = model.parameters.size(),
                .wieners = model.wieners.size(),
                .noises = model.noises};
  for (std::size_t i = 0; i < model.states.size(); ++i)
    system.coordinates.push_back(choose_coordinate(model, i));

  Translator translate(model, system);
  translate_equations(system, translate);
  if (scheme == Scheme::kMilstein) system.milstein_terms = milstein_terms(system);

  for (const Impulse& impulse : model.impulses) {
    auto& jumps = system.impulses.emplace_back();
    for (const auto& assignment : impulse.assignments) jumps.push_back(translate.jump(assignment));
  }
  for (std::size_t i = 0; i < model.states.size(); ++i)
    system.series.push_back(translate(Expr::symbol(Kind::kState, i)));
  for (const NamedFormula& observable : model.observables)
    system.series.push_back(translate(observable.formula.expr));
  for (const Extinction& extinction : model.extinctions)
    system.conditions.push_back(translate.condition(extinction));
  return system;
}

}  // namespace shoal
