#include "host/system/bridge.hpp"

#include <map>

#include "host/expression/derivative.hpp"
#include "host/expression/linear_form.hpp"
#include "host/expression/rewrite.hpp"

// Over many correlation times tau, the integral of a noise of variance v is a Brownian motion with
// the variance rate 2 v tau. Given the noise at both ends of a step h, the share 1 - tanh(y)/y of
// that variance remains, with y = h/(2 tau). Such a path reaches a level as a Brownian motion would
// reach one that is further away by the Milne length: |zeta(1/2)| sqrt(v) tau for OU noise, and
// amplitude * tau for noise that switches.

namespace shoal {
namespace {

using Gradient = std::map<std::size_t, Expr>;

constexpr double kMilneLengthOfOu = 1.4603545;

/// Differentiates term by term, so that the cost of a long sum is linear in its number of terms.
Gradient gradient_of(const Expr& e, Kind kind) {
  Gradient gradient;
  for (const auto& [coefficient, atom] : linear_form(e, &Expr::is_uniform).terms)
    for (const std::size_t i : indices_in(atom, kind))
      gradient[i] = gradient[i] + coefficient * derivative(atom, Expr::symbol(kind, i));
  return gradient;
}

/// For each coloured noise that enters drifts linearly, its factor in the quantity's own rate.
Gradient couplings_of(const Expr& quantity, const System& system) {
  Gradient couplings;
  for (const auto& [state, slope] : gradient_of(quantity, Kind::kCoordinate))
    if (const Expr& drift = system.coordinates[state].drift; drift.uses(Kind::kNoiseMean))
      for (const auto& [noise, factor] : gradient_of(drift, Kind::kNoiseMean))
        if (!system.noises[noise].is_chain()) couplings[noise] = couplings[noise] + slope * factor;
  return couplings;
}

/// The square root of the variance rate of the noise's integral, given the noise at a step's ends.
Expr unresolved_strength(const ColouredNoise& noise) {
  const Expr y = Expr::symbol(Kind::kStepLength) / (2 * noise.tau);
  return sqrt(2 * noise.variance * noise.tau * maximum(1 - Expr::apply(Op::kTanh, {y}) / y, 0));
}

/// The noise's Milne length divided by `tau`.
Expr overshoot_speed(const ColouredNoise& noise) {
  switch (noise.law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck: return kMilneLengthOfOu * sqrt(noise.variance);
    case ColouredNoise::Law::kSwitching: return noise.amplitude;
    case ColouredNoise::Law::kMarkov: break;  // couplings_of leaves chains out.
  }
  return 0;
}

}  // namespace

std::vector<Expr> loadings_of(const Expr& quantity, const System& system) {
  std::vector<Expr> loadings(system.wieners);
  for (const auto& [state, slope] : gradient_of(quantity, Kind::kCoordinate))
    for (std::size_t j = 0; j < system.wieners; ++j)
      loadings[j] = loadings[j] + slope * system.coordinates[state].diffusion[j];
  return loadings;
}

Bridge bridge_of(const Expr& quantity, const System& system) {
  Expr rate;
  for (const Expr& loading : loadings_of(quantity, system)) rate = rate + loading * loading;
  for (const auto& [i, slope] : gradient_of(quantity, Kind::kNoise))
    if (const ColouredNoise& noise = system.noises[i]; noise.diffuses())
      rate = rate + slope * slope * (2 * noise.variance / noise.tau);

  Gradient strengths;
  Expr weighted_lengths;
  for (const auto& [i, coupling] : couplings_of(quantity, system)) {
    const ColouredNoise& noise = system.noises[i];
    const Expr strength = strengths[i] = coupling * unresolved_strength(noise);
    const Expr speed = overshoot_speed(noise);
    rate = rate + strength * strength;
    weighted_lengths = weighted_lengths + strength * strength * abs(coupling) * (speed * noise.tau);
  }
  for (const auto& [first, second, rho] : system.driver_correlations)
    rate = maximum(rate + 2 * rho * strengths[first] * strengths[second], 0);
  return {rate, choose(less(0, rate), weighted_lengths / rate, 0)};
}

}  // namespace shoal
