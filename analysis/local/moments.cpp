#include "analysis/local/moments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/left_out.hpp"
#include "analysis/numerics/stepping.hpp"

namespace shoal::theory {
namespace {

Index block_size(Order order, Index states) {
  return order == Order::kFirst ? states : states * (states + 1) / 2;
}

/// Where an entry of a symmetric matrix lies in its upper triangle, taken row by row.
Index packed(Index i, Index j, Index states) {
  const auto [row, column] = std::minmax(i, j);
  return row * states - row * (row + 1) / 2 + column;
}

/// Adds the map M -> a M b^T on symmetric matrices; the sum of all added must keep them symmetric.
void add_sandwich(Matrix& generator, const Matrix& a, const Matrix& b) {
  const Index n = a.rows();
  for (Index i = 0; i < n; ++i)
    for (Index k = 0; k < n; ++k)
      for (Index j = i; j < n && a(i, k) != 0; ++j)
        for (Index l = 0; l < n; ++l)
          generator(packed(i, j, n), packed(k, l, n)) += a(i, k) * b(j, l);
}

/// The generator of the moments while the coloured noises stay at the given values. `drift`
/// replaces the mean Jacobian, to bring in noises that enter nonlinearly.
Matrix frozen_generator(const Linearization& linear, Order order, const Vector& noises,
                        Matrix drift = {}) {
  if (drift.size() == 0) drift = linear.jacobian;
  for (Index j = 0; j < noises.size(); ++j)
    if (noises[j] != 0) drift += noises[j] * linear.coloured[j].drift.jacobian;
  if (order == Order::kFirst) return drift;

  const Index size = block_size(order, drift.rows());
  const Matrix identity = Matrix::Identity(drift.rows(), drift.rows());
  Matrix generator = Matrix::Zero(size, size);
  add_sandwich(generator, drift, identity);
  add_sandwich(generator, identity, drift);
  for (const auto& white : linear.white) {
    Matrix diffusion = white.diffusion.jacobian;
    for (const auto& [noise, term] : white.modulations)
      diffusion += noises[static_cast<Index>(noise)] * term.jacobian;
    add_sandwich(generator, diffusion, diffusion);
  }
  return generator;
}

std::vector<Index> multiplying_noises(const Linearization& linear) {
  linear.require_noise_terms();
  if (linear.totals.rows() > 0)
    throw LeftOut("a total is conserved, so some deviations never fade; eliminate one state");
  if (!linear.interaction.empty()) throw LeftOut(linear.interaction);
  std::vector<Index> noises;
  for (Index j = 0; j < std::ssize(linear.coloured); ++j)
    if (linear.multiplies(j)) noises.push_back(j);
  return noises;
}

void check_size(double unknowns, Index most) {
  if (unknowns > static_cast<double>(most))
    throw LeftOut(fmt::format("the moment equations have {:g} unknowns, and the limit is {}",
                              unknowns, most));
}

/// One switching noise or Markov chain as a digit of the joint state's number.
struct Digit {
  struct Level {
    double value;
    double probability;  ///< At the start.
  };
  Index noise;
  Index stride;
  std::vector<Level> levels;

  Index of(Index joint) const { return joint / stride % std::ssize(levels); }
};

std::vector<Digit::Level> levels_of(const Linearization::Coloured& noise) {
  std::vector<Digit::Level> levels;
  // Switching noise that enters nonlinearly has been written as a chain.
  switch (noise.regimes ? ColouredNoise::Law::kMarkov : noise.law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck:
      throw LeftOut(fmt::format(
          "the Ornstein-Uhlenbeck noise {} multiplies the deviations, so that their moment "
          "equations do not close",
          noise.name));
    case ColouredNoise::Law::kSwitching:
      levels = {{-noise.amplitude, noise.q}, {noise.amplitude, noise.q}};
      if (noise.q < 0.5) levels.push_back({0, 1 - 2 * noise.q});
      break;
    case ColouredNoise::Law::kMarkov: {
      const Chain& chain = noise.regimes->chain;
      for (std::size_t k = 0; k < chain.values.size(); ++k)
        levels.push_back({chain.values[k] - noise.regimes->mean, chain.start[k]});
    }
  }
  return levels;
}

bool stays_at_its_mean(const Linearization::Coloured& noise) {
  return !noise.regimes && noise.variance == 0 && noise.initial.value_or(0) == 0;
}

/// The rate at which a noise leaves a level. Switching noise may be redrawn to the same one.
double rate_out_of(const Linearization::Coloured& noise, Index level) {
  return noise.regimes ? noise.regimes->chain.exit_rate(level) : 1 / noise.tau;
}

double rate_between(const Linearization::Coloured& noise, const Digit& digit, Index from,
                    Index to) {
  if (noise.regimes) return noise.regimes->chain.rates[from][to];
  return rate_out_of(noise, from) * digit.levels[to].probability;
}

/// Replaces the product of two noises by their covariance, in the equations of the closure.
void add_correlations(const Linearization& linear, const std::vector<Index>& noises,
                      MomentSystem& system) {
  const Index count = std::ssize(linear.coloured);
  const Index size = block_size(system.order, linear.jacobian.rows());
  const auto block = [&](Index to, Index from) {
    return system.generator.block(to * size, from * size, size, size);
  };
  const auto block_of = [&](std::size_t noise) {
    return 1 + (std::ranges::find(noises, static_cast<Index>(noise)) - noises.begin());
  };
  const auto deviation = [&](Index j) { return std::sqrt(linear.coloured[j].variance); };
  for (const auto& [first, second, covariance] : linear.covariances) {
    const Index a = block_of(first);
    const Index b = block_of(second);
    if (covariance == 0 || std::max(a, b) > std::ssize(noises)) continue;
    block(a, 0) += covariance * block(0, b);
    block(b, 0) += covariance * block(0, a);

    const Index i = noises[a - 1];
    const Index j = noises[b - 1];
    const auto at = [&](double along_i, double along_j) {
      return frozen_generator(linear, system.order,
                              along_i * deviation(i) * Vector::Unit(count, i) +
                                  along_j * deviation(j) * Vector::Unit(count, j));
    };
    const Matrix mixed =
        (at(1, 1) - at(1, 0) - at(0, 1) + at(0, 0)) * (covariance / deviation(i) / deviation(j));
    for (Index k = 0; k <= std::ssize(noises); ++k) block(k, k) += mixed;
  }
}

}  // namespace

MomentSystem exact_moments(const Linearization& linear, Order order, Index most_unknowns) {
  const Index size = block_size(order, linear.jacobian.rows());
  std::vector<Digit> digits;
  double joint_states = 1;
  for (const Index j : multiplying_noises(linear)) {
    if (stays_at_its_mean(linear.coloured[j])) continue;
    digits.push_back({.noise = j, .levels = levels_of(linear.coloured[j])});
    joint_states *= static_cast<double>(digits.back().levels.size());
  }
  check_size(joint_states * static_cast<double>(size), most_unknowns);
  Index blocks = 1;
  for (Digit& digit : digits)
    digit.stride = std::exchange(blocks, blocks * std::ssize(digit.levels));

  // Block s holds the moments on the event that the noises are in joint state s.
  MomentSystem system{order, Matrix::Zero(blocks * size, blocks * size), Vector::Ones(blocks),
                      Vector::Ones(blocks)};
  const auto block = [&](Index to, Index from) {
    return system.generator.block(to * size, from * size, size, size);
  };
  for (Index joint = 0; joint < blocks; ++joint) {
    Vector noises = Vector::Zero(std::ssize(linear.coloured));
    Matrix drift = linear.jacobian;
    for (const Digit& digit : digits) {
      const Index level = digit.of(joint);
      const auto [value, probability] = digit.levels[level];
      const Linearization::Coloured& noise = linear.coloured[digit.noise];
      noises[digit.noise] = value;
      if (noise.is_nonlinear) drift += noise.by_regime[level].jacobian;
      system.initial_weights[joint] *= probability;
      block(joint, joint).diagonal().array() -= rate_out_of(noise, level);
      for (Index from = 0; from < std::ssize(digit.levels); ++from)
        block(joint, joint + (from - level) * digit.stride).diagonal().array() +=
            rate_between(noise, digit, from, level);
    }
    block(joint, joint) += frozen_generator(linear, order, noises, drift);
  }
  return system;
}

MomentSystem closed_moments(const Linearization& linear, Order order, Index most_unknowns) {
  const std::vector<Index> noises = multiplying_noises(linear);
  if (noises.empty()) throw LeftOut("no coloured noise multiplies the deviations");
  for (const Index j : noises) {
    const Linearization::Coloured& noise = linear.coloured[j];
    if (noise.is_nonlinear)
      throw LeftOut(
          fmt::format("the closure does not cover {}, which enters nonlinearly", noise.name));
    if (noise.regimes)
      throw LeftOut(fmt::format("the closure does not cover the Markov noise {}", noise.name));
  }
  const Index size = block_size(order, linear.jacobian.rows());
  const Index blocks = 1 + std::ssize(noises);
  check_size(static_cast<double>(blocks * size), most_unknowns);

  MomentSystem system{order, Matrix::Zero(blocks * size, blocks * size), Vector::Unit(blocks, 0),
                      Vector::Unit(blocks, 0)};
  const Index count = std::ssize(linear.coloured);
  const Matrix at_mean = frozen_generator(linear, order, Vector::Zero(count));
  Matrix averaged = at_mean;
  for (Index b = 1; b < blocks; ++b) {
    const Linearization::Coloured& noise = linear.coloured[noises[b - 1]];
    // The generator is quadratic in the noise, so these differences are its exact coefficients.
    const double step = noise.variance > 0 ? std::sqrt(noise.variance) : 1;
    const Vector shift = step * Vector::Unit(count, noises[b - 1]);
    const Matrix above = frozen_generator(linear, order, shift);
    const Matrix below = frozen_generator(linear, order, -shift);
    const Matrix slope = (above - below) / (2 * step);
    if (noise.variance > 0) averaged += (above + below) / 2 - at_mean;
    system.generator.block(0, b * size, size, size) = slope;
    system.generator.block(b * size, 0, size, size) = noise.variance * slope;
    system.generator.diagonal().segment(b * size, size).setConstant(-1 / noise.tau);
    system.initial_weights[b] = noise.initial.value_or(0);
  }
  for (Index b = 0; b < blocks; ++b)
    system.generator.block(b * size, b * size, size, size) += averaged;
  add_correlations(linear, noises, system);
  return system;
}

double growth_rate(const MomentSystem& system) {
  return eigenvalues(system.generator).front().real();
}

std::vector<Matrix> moment_course(const MomentSystem& system, const Vector& deviation,
                                  std::span<const double> elapsed) {
  const Index n = deviation.size();
  const bool first = system.order == Order::kFirst;
  Vector moments = deviation;
  moments.conservativeResize(block_size(system.order, n));
  for (Index i = 0; !first && i < n; ++i)
    for (Index j = i; j < n; ++j) moments[packed(i, j, n)] = deviation[i] * deviation[j];
  Matrix blocks = product(moments, system.initial_weights.transpose());

  std::vector<Matrix> course;
  step_through(
      elapsed, [&](double length) { return exponential(length * system.generator); },
      [&](const Matrix& propagator) {
        blocks.reshaped() = product(propagator, blocks.reshaped());
        const Matrix now = product(blocks, system.readout);
        const auto entry = [&](Index i, Index j) { return now(packed(i, j, n)); };
        course.push_back(first ? now : Matrix(Matrix::NullaryExpr(n, n, entry)));
      });
  return course;
}

}  // namespace shoal::theory
