#include "host/system/system.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "host/expression/rewrite.hpp"
#include "host/model/effort.hpp"
#include "host/model/limits.hpp"
#include "host/system/conditions.hpp"
#include "host/system/edges.hpp"
#include "host/system/firings.hpp"
#include "host/system/milstein.hpp"
#include "host/system/per_capita.hpp"
#include "host/system/second_order.hpp"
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
  if (rate && per_capita.diffusion.size() == linear.diffusion.size() &&
      !fades_at_a_bound(model, index)) {
    per_capita.drift = *rate;
    return per_capita;
  }
  linear.drains = depends_on(linear.drift, x) && !state.bounds.min;
  linear.slides =
      linear.drains && std::ranges::any_of(switches_in(linear.drift, model),
                                           [&](const Expr& node) { return depends_on(node, x); });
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
  // The mean over a whole step would be wrong on either side of a firing within it.
  for (std::size_t i = 0; i < system.noises.size(); ++i)
    if (!system.triggers.empty() && system.noises[i].switches()) system.pointwise[i] = true;
  for (Coordinate& coordinate : system.coordinates)
    coordinate.drift = with_noise_means(coordinate.drift, system.pointwise);
}

void check_size_for_scheme(const Model& model, Scheme scheme) {
  if (traits_of(scheme).is_implicit && model.states.size() > limits::kImplicitStates)
    Place{.file = model.file, .key = "scheme"}.refuse(
        fmt::format("the implicit scheme takes up to {} states, and the model has {}",
                    limits::kImplicitStates, model.states.size()),
        R"(Use the scheme "heun", with a dt that is short against the fastest rate.)");
}

void add_time_dependence(System& system) {
  std::vector<Expr> all = system.watched_expressions();
  for (const Coordinate& coordinate : system.coordinates)
    all.insert(all.end(), {coordinate.drift, coordinate.variance_rate});
  std::erase_if(all, [](const Expr& e) { return !e.uses(Kind::kTime); });
  system.time_switches = time_switches_in(all);
  system.time_curves = time_curves_in(all);
}

/// Whether the expression may change gradually while the states and noises stand still.
bool creeps(const Expr& e) {
  return e.uses(Kind::kRunning) || with_jumps_at_mid_step(e).uses(Kind::kTime);
}

}  // namespace

std::vector<Expr> System::watched_expressions() const {
  std::vector<Expr> all;
  all.reserve(impulses.size());
  for (const Firing& firing : impulses) all.push_back(firing.signal);
  for (const Accumulator& accumulator : accumulators) all.push_back(accumulator.argument);
  const auto add = [&](const Barrier& barrier) {
    all.insert(all.end(), {barrier.gap.value_or(barrier.level), barrier.guard});
  };
  for (const Condition& condition : conditions) {
    all.push_back(condition.rest);
    std::ranges::for_each(condition.barriers, add);
  }
  for (const TriggerBarrier& watched : trigger_barriers) add(watched.barrier);
  return all;
}

bool System::inspects_at_jumps() const {
  const auto barrier_is_timed = [](const Barrier& barrier) {
    return barrier.moves() || barrier.guard.uses(Kind::kTime);
  };
  const auto is_timed = [&](const Condition& condition) {
    return condition.rest.uses(Kind::kTime) ||
           std::ranges::any_of(condition.barriers, barrier_is_timed);
  };
  const auto is_timed_extreme = [](const Accumulator& accumulator) {
    return accumulator.type != Accumulator::Type::kIntegral &&
           accumulator.argument.uses(Kind::kTime);
  };
  return !time_switches.empty() && (std::ranges::any_of(conditions, is_timed) ||
                                    std::ranges::any_of(accumulators, is_timed_extreme));
}

bool System::is_constant_within_steps() const {
  if (std::ranges::any_of(coordinates, &Coordinate::moves) ||
      std::ranges::any_of(noises, &ColouredNoise::diffuses))
    return false;
  const std::vector<Expr> watched = watched_expressions();
  return std::ranges::none_of(watched, creeps) &&
         std::ranges::none_of(nodes_of(watched), [&](const Expr& node) {
           return node.is_symbol(Kind::kNoise) && !cuts_steps(node.index());
         });
}

bool System::is_jump_process() const {
  const auto is_fit = [](const Firing& firing) {
    return firing.trigger == Firing::Trigger::kRate ? !firing.signal.uses(Kind::kRunning)
                                                    : !creeps(firing.signal);
  };
  return std::ranges::none_of(coordinates, &Coordinate::moves) && noises.empty() &&
         std::ranges::count(impulses, Firing::Trigger::kRate, &Firing::trigger) > 0 &&
         std::ranges::all_of(impulses, is_fit);
}

bool System::has_creeping_watches() const {
  // A step reads an integrand at its middle, so one of t and the states is constant within it.
  const auto creeps_within = [](const Accumulator& accumulator) {
    return accumulator.type == Accumulator::Type::kIntegral
               ? accumulator.argument.uses(Kind::kRunning)
               : creeps(accumulator.argument);
  };
  const auto barrier_creeps = [](const Barrier& barrier) {
    return creeps(barrier.gap.value_or(barrier.level)) || creeps(barrier.guard);
  };
  return std::ranges::any_of(accumulators, creeps_within) ||
         std::ranges::any_of(conditions, [&](const Condition& condition) {
           return creeps(condition.rest) || std::ranges::any_of(condition.barriers, barrier_creeps);
         });
}

bool System::rests_in_steps() const {
  return std::ranges::none_of(coordinates, &Coordinate::moves) && noises.empty() &&
         triggers.empty() &&
         std::ranges::count(accumulators, Accumulator::Type::kIntegral, &Accumulator::type) == 0 &&
         std::ranges::none_of(watched_expressions(),
                              [](const Expr& e) { return e.uses(Kind::kTime); });
}

bool System::has_floor(std::size_t state) const {
  return std::ranges::any_of(
      walls, [&](const Wall& wall) { return wall.state == state && wall.side == 1; });
}

Expr System::increment_variance(std::size_t wiener) const {
  const bool fades = std::ranges::binary_search(fading_noises, wiener, {}, &FadingNoise::wiener);
  return Expr::symbol(Kind::kPieceLength, fades ? 1 : 0);
}

bool System::cuts_steps() const {
  for (std::size_t i = 0; i < noises.size(); ++i)
    if (cuts_steps(i)) return true;
  return !triggers.empty();
}

bool System::moves_between_events(const Expr& e) const {
  return std::ranges::any_of(nodes_of({&e, 1}), [&](const Expr& node) {
    return (node.is_symbol(Kind::kCoordinate) && coordinates[node.index()].moves) ||
           (node.is_symbol(Kind::kNoise) && noises[node.index()].diffuses());
  });
}

std::size_t System::first_normal(std::size_t noise) const {
  return wieners +
         2 * std::ranges::count_if(std::span(noises).first(noise), &ColouredNoise::diffuses);
}

std::vector<std::size_t> System::correlated_noises() const {
  std::set<std::size_t> members;
  for (const DriverCorrelation& pair : driver_correlations)
    members.insert({pair.first, pair.second});
  return {members.begin(), members.end()};
}

std::vector<std::size_t> System::correlated_normals() const {
  std::vector<std::size_t> places;
  for (const std::size_t noise : correlated_noises())
    places.insert(places.end(), {first_normal(noise), first_normal(noise) + 1});
  return places;
}

std::size_t System::chain_input(std::size_t noise) const {
  std::size_t first = inputs().tables();
  for (const ColouredNoise& earlier : std::span(noises).first(noise))
    first += kernels::ChainTable{static_cast<kernels::U32>(earlier.values.size())}.length();
  return first;
}

int System::weak_order() const {
  std::vector<Expr> rates;
  rates.reserve(coordinates.size());
  for (const Coordinate& coordinate : coordinates) {
    rates.push_back(coordinate.variance_rate);
    // The implicit scheme's inner stage sees only a straight line between the noise's values.
    if (traits_of(scheme).is_implicit) rates.push_back(coordinate.drift);
  }
  const bool follows_ou = std::ranges::any_of(nodes_of(rates), [&](const Expr& node) {
    return node.is_symbol(Kind::kNoise) && !cuts_steps(node.index());
  });
  return is_of_second_order() && !follows_ou ? 2 : 1;
}

System make_system(const Model& model, Scheme scheme) {
  check_size_for_scheme(model, scheme);
  const WorkLimit effort = limit_effort(model.file, limits::kSystemWork);
  System system{.scheme = scheme,
                .parameters = model.parameters.size(),
                .wieners = model.wieners.size(),
                .noises = model.noises,
                .driver_correlations = model.driver_correlations};
  for (const Data& data : model.data) system.data.push_back(data.series);
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    system.coordinates.push_back(choose_coordinate(model, i));
    if (!switches_in(system.coordinates[i].drift, model).empty()) system.has_switching_drift = true;
  }

  for (std::size_t i = 0; i < model.impulses.size(); ++i)
    if (model.impulses[i].when || model.impulses[i].rate) system.triggers.push_back(i);

  Translator translate(model, system);
  translate_equations(system, translate);
  add_edges(model, system);
  if (traits_of(scheme).has_milstein_terms) system.milstein_terms = milstein_terms(system);
  if (system.is_of_second_order()) add_second_order_terms(system);

  add_firings(model, translate, system);
  for (std::size_t i = 0; i < model.states.size(); ++i)
    system.series.push_back(
        value_within_bounds(model, system, i, translate(Expr::symbol(Kind::kState, i))));
  for (const NamedFormula& observable : model.observables)
    system.series.push_back(translate(observable.formula.expr));
  for (const Extinction& extinction : model.extinctions)
    system.conditions.emplace_back(extinction_condition(extinction.condition.expr, translate))
        .absorbed = extinction.absorbed;
  add_time_dependence(system);
  return system;
}

}  // namespace shoal
