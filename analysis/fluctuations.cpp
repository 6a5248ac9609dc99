#include "analysis/fluctuations.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/left_out.hpp"
#include "analysis/stepping.hpp"
#include "analysis/symbols.hpp"

namespace shoal::theory {
namespace {

/// dz = (drift * z + offset) dt + white noise of that intensity, where z is the deviations
/// followed by the coloured noises. Switching noise has the same correlation function as
/// Ornstein-Uhlenbeck noise, and first and second moments depend on nothing else.
struct DrivenSystem {
  Matrix drift;
  Vector offset;
  Matrix intensity;
};

DrivenSystem driven_system(const Linearization& linear, Coordinates coordinates) {
  linear.require_noise_terms();
  const Index n = linear.jacobian.rows();
  const Index size = n + std::ssize(linear.coloured);
  DrivenSystem system{Matrix::Zero(size, size), Vector::Zero(size), Matrix::Zero(size, size)};
  system.drift.topLeftCorner(n, n) = linear.jacobian;
  for (Index j = n; j < size; ++j) {
    const Linearization::Coloured& noise = linear.coloured[j - n];
    system.drift.col(j).head(n) = noise.drift.forcing;
    system.drift(j, j) = -1 / noise.tau;
    system.intensity(j, j) = 2 * noise.variance / noise.tau;
  }
  for (const auto& white : linear.white)
    system.intensity.topLeftCorner(n, n) +=
        product(white.diffusion.forcing, white.diffusion.forcing.transpose());
  // Ito's correction to the drift of a logarithm.
  for (Index i = 0; coordinates == Coordinates::kLog && i < n; ++i)
    if (linear.equilibrium.roles[i] == Role::kPresent)
      system.offset[i] = -system.intensity(i, i) / 2;
  if (!system.drift.allFinite() || !system.intensity.allFinite())
    throw LeftOut("the model has no finite derivative at this point");
  return system;
}

MeanAndCovariance of_states(const Linearization& linear, Coordinates coordinates,
                            const MeanAndCovariance& deviations) {
  const Index n = linear.scale.size();
  const bool logs = coordinates == Coordinates::kLog;
  Vector unit = linear.scale;
  for (Index i = 0; logs && i < n; ++i)
    unit[i] = linear.equilibrium.roles[i] == Role::kAbsent ? NAN : 1;
  const Vector centre = logs ? linear.equilibrium.coordinates : linear.equilibrium.state();
  return {centre + unit.cwiseProduct(deviations.mean.head(n)),
          unit.asDiagonal() * deviations.covariance.topLeftCorner(n, n) * unit.asDiagonal()};
}

/// What one interval does: z -> propagator * z + shift + a draw with that covariance.
struct Transition {
  Matrix propagator;
  MeanAndCovariance added;

  MeanAndCovariance operator()(const MeanAndCovariance& z) const {
    return {product(propagator, z.mean) + added.mean,
            congruence(propagator, z.covariance) + added.covariance};
  }
};

/// Van Loan's block exponential contains exp(-drift * length), which overflows for a fast noise.
/// So it is taken over a short interval, and that is doubled.
Transition transition_over(const DrivenSystem& system, double length) {
  const Index size = system.drift.rows();
  const double reach = length * system.drift.lpNorm<1>();
  const int doublings = reach > 1 ? std::ilogb(reach) + 1 : 0;
  Matrix blocks = Matrix::Zero(2 * size + 1, 2 * size + 1);
  blocks.topLeftCorner(size, size) = system.drift;
  blocks.block(0, size, size, size) = system.intensity;
  blocks.block(size, size, size, size) = -system.drift.transpose();
  blocks.col(2 * size).head(size) = system.offset;
  const Matrix flow = exponential(std::ldexp(length, -doublings) * blocks);

  Transition step{.propagator = flow.topLeftCorner(size, size)};
  step.added = {flow.col(2 * size).head(size),
                product(flow.block(0, size, size, size), step.propagator.transpose())};
  for (int i = 0; i < doublings; ++i)
    step = {product(step.propagator, step.propagator), step(step.added)};
  return step;
}

MeanAndCovariance initial_law(const Linearization& linear, const Values& values,
                              Coordinates coordinates) {
  const Equilibrium& equilibrium = linear.equilibrium;
  const Index n = linear.scale.size();
  const Index size = n + std::ssize(linear.coloured);
  MeanAndCovariance law{Vector::Zero(size), Matrix::Zero(size, size)};
  law.mean.head(n) = linear.initial_deviation(values);
  const Vector initial = initial_coordinates(equilibrium.roles, values);
  for (Index i = 0; coordinates == Coordinates::kLog && i < n; ++i)
    if (equilibrium.roles[i] == Role::kPresent)
      law.mean[i] = initial[i] - equilibrium.coordinates[i];
  if (!law.mean.allFinite())
    throw LeftOut("the initial state is infinitely far from the equilibrium in these coordinates");
  for (Index j = n; j < size; ++j) {
    const Linearization::Coloured& noise = linear.coloured[j - n];
    law.mean[j] = noise.initial.value_or(0);
    law.covariance(j, j) = noise.initial ? 0 : noise.variance;
  }
  return law;
}

}  // namespace

MeanAndCovariance stationary_fluctuations(const Linearization& linear, Coordinates coordinates) {
  if (!linear.is_stable()) throw LeftOut("the equilibrium is not stable");
  const DrivenSystem system = driven_system(linear, coordinates);
  return of_states(linear, coordinates,
                   {solve_linear(system.drift, -system.offset).x,
                    solve_lyapunov(system.drift, system.intensity)});
}

std::vector<MeanAndCovariance> fluctuation_course(const Linearization& linear, const Values& values,
                                                  Coordinates coordinates,
                                                  std::span<const double> elapsed) {
  const DrivenSystem system = driven_system(linear, coordinates);
  MeanAndCovariance law = initial_law(linear, values, coordinates);
  std::vector<MeanAndCovariance> course;
  step_through(
      elapsed, [&](double length) { return transition_over(system, length); },
      [&](const Transition& step) {
        law = step(law);
        course.push_back(of_states(linear, coordinates, law));
      });
  return course;
}

bool fluctuations_are_exact(const Model& model, Coordinates coordinates) {
  if (std::ranges::any_of(model.extinctions, [](const auto& e) { return !e.absorbed.empty(); }))
    return false;
  const auto is_constant = [](const Expr& e) { return e.uses_only({Kind::kParameter}); };
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const State& state = model.states[i];
    // Even a linear equation is cut off where a population reaches 0.
    if (!state.equation || (coordinates == Coordinates::kFile && state.is_population)) return false;
    if (!is_affine(in_log_coordinates(model, i, state.equation->drift), is_constant)) return false;
    for (const Expr& diffusion : state.equation->diffusion)
      if (!is_constant(in_log_coordinates(model, i, diffusion))) return false;
  }
  return true;
}

}  // namespace shoal::theory
