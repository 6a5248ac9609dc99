#include "analysis/local/fluctuations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "analysis/numerics/stepping.hpp"

namespace shoal::theory {
namespace {

/// dz = (drift * z + offset) dt + white noise of that intensity, where z is the deviations
/// followed by the coloured noises. Switching noise has the same correlation function as
/// Ornstein-Uhlenbeck noise, and first and second moments depend on nothing else. A Markov chain
/// has several correlation times, so its own entry stays at 0 and its regimes come last in z.
struct DrivenSystem {
  Matrix drift;
  Vector offset;
  Matrix intensity;
  Matrix noise_covariance;  ///< Stationary, and 0 for the deviations.
  /// The noises' entries of z, each with what it adds to the Jacobian in log coordinates.
  std::vector<std::pair<Index, Matrix>> modulations;

  void add_driver(Index entry, const LinearTerm& term, const std::vector<Role>& roles) {
    drift.col(entry).head(term.forcing.size()) = term.forcing;
    Matrix& slope = modulations.emplace_back(entry, term.jacobian).second;
    // The term's Jacobian is that of the file's coordinates, which has the product rule's diagonal.
    for (Index i = 0; i < slope.rows(); ++i)
      if (roles[i] == Role::kPresent) slope(i, i) -= term.forcing[i];
  }

  /// Makes an entry of z an Ornstein-Uhlenbeck process.
  void relax(Index entry, double tau, double variance) {
    drift(entry, entry) = -1 / tau;
    intensity(entry, entry) = 2 * variance / tau;
    noise_covariance(entry, entry) = variance;
  }
};

bool is_driving_chain(const Linearization::Coloured& noise) {
  for (std::size_t k = 0; noise.regimes && k < noise.regimes->stationary.size(); ++k)
    if (!noise.in_regime(k).forcing.isZero(0)) return true;
  return false;
}

Index regime_unknowns(const Linearization& linear) {
  constexpr Index kMost = 400;
  Index count = 0;
  for (const Linearization::Coloured& noise : linear.coloured)
    if (is_driving_chain(noise)) count += std::ssize(noise.regimes->stationary) - 1;
  if (count > kMost)
    throw LeftOut(fmt::format("the Markov noises have more than {} values in all", kMost));
  return count;
}

/// Adds the indicator of each regime but the last, less its probability. These follow the
/// generator linearly, and the chain's value is linear in them. Returns the next free entry.
Index add_regimes(const Linearization::Coloured& noise, const std::vector<Role>& roles, Index first,
                  DrivenSystem& system) {
  const auto& [chain, stationary, mean] = *noise.regimes;
  const Index last = std::ssize(stationary) - 1;
  Matrix drift(last, last);
  Matrix covariance(last, last);
  const LinearTerm in_last = noise.in_regime(last);
  for (Index from = 0; from < last; ++from) {
    const LinearTerm here = noise.in_regime(from);
    system.add_driver(first + from,
                      {here.forcing - in_last.forcing, here.jacobian - in_last.jacobian}, roles);
    for (Index to = 0; to < last; ++to) {
      drift(to, from) = chain.rates[from][to] - chain.rates[last][to];
      covariance(to, from) = -stationary[from] * stationary[to];
    }
    drift(from, from) -= chain.exit_rate(from);
    covariance(from, from) += stationary[from];
  }
  const Matrix decay = product(drift, covariance);
  system.drift.block(first, first, last, last) = drift;
  system.intensity.block(first, first, last, last) = -decay - decay.transpose();
  system.noise_covariance.block(first, first, last, last) = covariance;
  return first + last;
}

void add_coloured_noises(const Linearization& linear, DrivenSystem& system) {
  const Index n = linear.jacobian.rows();
  const Index end = n + std::ssize(linear.coloured);
  const std::vector<Role>& roles = linear.equilibrium.roles;
  Index next_free = end;
  for (Index j = n; j < end; ++j) {
    const Linearization::Coloured& noise = linear.coloured[j - n];
    if (is_driving_chain(noise)) next_free = add_regimes(noise, roles, next_free, system);
    system.drift(j, j) = -1;
    if (noise.regimes) continue;
    system.add_driver(j, noise.drift, roles);
    system.relax(j, noise.tau, noise.variance);
    for (double order = 2; const LinearTerm& harmonic : noise.harmonics) {
      system.add_driver(next_free, harmonic, roles);
      system.relax(next_free++, noise.tau / order++, 1);
    }
  }
  for (const auto& [first, second, covariance] : linear.covariances) {
    const Index i = n + static_cast<Index>(first);
    const Index j = n + static_cast<Index>(second);
    system.noise_covariance(i, j) = system.noise_covariance(j, i) = covariance;
    system.intensity(i, j) = system.intensity(j, i) =
        -covariance * (system.drift(i, i) + system.drift(j, j));
  }
}

DrivenSystem driven_system(const Linearization& linear, Coordinates coordinates) {
  linear.require_noise_terms();
  const Index n = linear.jacobian.rows();
  Index size = n + regime_unknowns(linear);
  for (const Linearization::Coloured& noise : linear.coloured)
    size += 1 + std::ssize(noise.harmonics);
  const Matrix zero = Matrix::Zero(size, size);
  DrivenSystem system{zero, Vector::Zero(size), zero, zero};
  system.drift.topLeftCorner(n, n) = linear.jacobian;
  add_coloured_noises(linear, system);
  const auto add_white = [&](const Vector& forcing, double weight) {
    system.intensity.topLeftCorner(n, n) += weight * product(forcing, forcing.transpose());
  };
  for (const auto& white : linear.white) {
    add_white(white.diffusion.forcing, 1);
    // A strength that itself fluctuates acts through its mean square.
    for (const auto& [noise, term] : white.modulations)
      add_white(term.forcing, linear.coloured[noise].stationary_variance());
  }
  // Ito's correction to the drift of a logarithm.
  for (Index i = 0; coordinates == Coordinates::kLog && i < n; ++i)
    if (linear.equilibrium.roles[i] == Role::kPresent)
      system.offset[i] = -system.intensity(i, i) / 2;
  if (!system.drift.allFinite() || !system.intensity.allFinite())
    throw LeftOut("the model has no finite derivative at this point");
  return system;
}

/// The mean of the drift's quadratic terms in log coordinates, for that covariance of z. It is of
/// the same order in the noise as Ito's correction, so the mean needs both or neither.
Vector quadratic_drift(const Linearization& linear, const DrivenSystem& system,
                       const Matrix& covariance) {
  std::vector<Index> moving;
  for (Index i = 0; i < std::ssize(linear.curvature); ++i)
    if (linear.equilibrium.roles[i] != Role::kAbsent) moving.push_back(i);
  Vector drift = Vector::Zero(linear.scale.size());
  const auto add = [&](const Matrix& slope, Index along, double weight) {
    for (const Index i : moving)
      for (const Index k : moving) drift[i] += weight * slope(i, k) * covariance(k, along);
  };
  for (const Index i : moving) add(linear.curvature[i], i, 0.5);
  for (const auto& [entry, slope] : system.modulations) add(slope, entry, 1);
  return drift;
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

/// The stationary covariance of z under a map, whose drift and intensity are per period. Its
/// coloured noises move on between one period and the next.
Matrix covariance_of_map(const DrivenSystem& system, Index states, double period) {
  const Index size = system.drift.rows();
  const Index noises = size - states;
  Matrix propagator = system.drift + Matrix::Identity(size, size);
  Matrix added = system.intensity;
  if (noises > 0) {
    const Matrix decay = exponential(period * system.drift.bottomRightCorner(noises, noises));
    const Matrix stationary = system.noise_covariance.bottomRightCorner(noises, noises);
    propagator.bottomRightCorner(noises, noises) = decay;
    added.bottomRightCorner(noises, noises) = stationary - congruence(decay, stationary);
  }
  return solve_discrete_lyapunov(propagator, added);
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

MeanAndCovariance initial_law(const Linearization& linear, const DrivenSystem& system,
                              const Values& values, Coordinates coordinates) {
  const Equilibrium& equilibrium = linear.equilibrium;
  const Index n = linear.scale.size();
  MeanAndCovariance law{Vector::Zero(system.offset.size()), system.noise_covariance};
  law.mean.head(n) = linear.initial_deviation(values);
  const Vector initial = initial_coordinates(equilibrium.roles, values);
  for (Index i = 0; coordinates == Coordinates::kLog && i < n; ++i)
    if (equilibrium.roles[i] == Role::kPresent)
      law.mean[i] = initial[i] - equilibrium.coordinates[i];
  if (!law.mean.allFinite())
    throw LeftOut("the initial state is infinitely far from the equilibrium in these coordinates");
  for (Index j = n; j < n + std::ssize(linear.coloured); ++j) {
    const Linearization::Coloured& noise = linear.coloured[j - n];
    if (!noise.initial) continue;
    if (!noise.harmonics.empty())
      throw LeftOut(fmt::format("the noise {} enters nonlinearly, and starts from a given value",
                                noise.name));
    // The intensity of the chain's jumps would then change with time.
    if (is_driving_chain(noise))
      throw LeftOut(fmt::format("the Markov noise {} starts from a given value", noise.name));
    law.mean[j] = *noise.initial;
    law.covariance.row(j).setZero();
    law.covariance.col(j).setZero();
  }
  return law;
}

}  // namespace

MeanAndCovariance stationary_fluctuations(const Linearization& linear, Coordinates coordinates) {
  if (!linear.is_stable()) throw LeftOut("the equilibrium is not stable");
  const DrivenSystem system = driven_system(linear, coordinates);
  const Index n = linear.scale.size();
  const Matrix covariance = linear.period > 0 ? covariance_of_map(system, n, linear.period)
                                              : solve_lyapunov(system.drift, system.intensity);
  Vector offset = system.offset;
  if (coordinates == Coordinates::kLog) {
    offset.head(n) += quadratic_drift(linear, system, covariance);
    // A map that changes a population by the share g adds ln(1 + g) to its logarithm, not g.
    const Matrix changes = linear.period > 0 ? congruence(system.drift, covariance) : Matrix();
    for (Index i = 0; linear.period > 0 && i < n; ++i)
      if (linear.equilibrium.roles[i] == Role::kPresent) offset[i] -= changes(i, i) / 2;
  }
  return of_states(linear, coordinates, {solve_linear(system.drift, -offset).x, covariance});
}

std::vector<MeanAndCovariance> fluctuation_course(const Linearization& linear, const Values& values,
                                                  Coordinates coordinates,
                                                  std::span<const double> elapsed) {
  const DrivenSystem system = driven_system(linear, coordinates);
  MeanAndCovariance law = initial_law(linear, system, values, coordinates);
  std::vector<MeanAndCovariance> course;
  step_through(
      elapsed, [&](double length) { return transition_over(system, length); },
      [&](const Transition& step) {
        const Matrix before = law.covariance;
        law = step(law);
        if (coordinates == Coordinates::kLog) {
          // The quadratic terms are taken as constant over the interval, at their mean for its two
          // ends.
          const Index n = linear.scale.size();
          const auto [limit, is_unique] = solve_linear(
              linear.jacobian, -quadratic_drift(linear, system, (before + law.covariance) / 2));
          if (is_unique && limit.allFinite())
            law.mean.head(n) += limit - product(step.propagator.topLeftCorner(n, n), limit);
        }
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
