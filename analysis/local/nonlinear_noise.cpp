#include "analysis/local/nonlinear_noise.hpp"

#include <cmath>

#include "analysis/laws/noise_average.hpp"

namespace shoal::theory {
namespace {

LinearTerm weighted_sum(const std::vector<LinearTerm>& terms, const std::vector<double>& weights) {
  const Index n = terms.front().forcing.size();
  LinearTerm sum{Vector::Zero(n), Matrix::Zero(n, n)};
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (weights[k] == 0) continue;
    sum.forcing += weights[k] * terms[k].forcing;
    sum.jacobian += weights[k] * terms[k].jacobian;
  }
  return sum;
}

/// The terms less their mean. Differences that are mere rounding become 0, so that a noise which
/// only adds to the deviations does not seem to multiply them.
std::vector<LinearTerm> centred(std::vector<LinearTerm> terms, const std::vector<double>& weights) {
  constexpr double kRounding = 1e-11;
  const LinearTerm mean = weighted_sum(terms, weights);
  for (LinearTerm& term : terms) {
    const Matrix size = term.jacobian.cwiseAbs() + Matrix(term.forcing.cwiseAbs().asDiagonal());
    term.jacobian -= mean.jacobian;
    term.jacobian =
        (term.jacobian.array().abs() < kRounding * size.array()).select(0, term.jacobian);
    term.forcing -= mean.forcing;
  }
  return terms;
}

/// Switching noise as the chain that it is: each redraw lands on a value with its probability.
Regimes as_regimes(const Linearization::Coloured& noise) {
  Regimes regimes{.stationary = {noise.q, noise.q}};
  Chain& chain = regimes.chain;
  chain.values = {-noise.amplitude, noise.amplitude};
  if (noise.q < 0.5) {
    chain.values.push_back(0);
    regimes.stationary.push_back(1 - 2 * noise.q);
  }
  chain.start = regimes.stationary;
  for (std::size_t from = 0; from < chain.values.size(); ++from) {
    std::vector<double>& rates = chain.rates.emplace_back(regimes.stationary);
    for (double& rate : rates) rate /= noise.tau;
    rates[from] = 0;
  }
  return regimes;
}

void expand_by_regime(const TermAtValue& term_at, Linearization::Coloured& noise) {
  std::vector<LinearTerm> terms;
  for (const double value : noise.regimes->chain.values) terms.push_back(term_at(value));
  noise.by_regime = centred(std::move(terms), noise.regimes->stationary);
}

void expand_in_hermite_series(const TermAtValue& term_at, double mean,
                              Linearization::Coloured& noise) {
  const double deviation = std::sqrt(noise.variance);
  std::vector<double> z;
  std::vector<double> weights;
  std::vector<LinearTerm> terms;
  for (const NormalNode& node : normal_nodes()) {
    LinearTerm term = term_at(mean + node.z * deviation);
    if (node.is_remote() && !term.forcing.allFinite()) continue;
    z.push_back(node.z);
    weights.push_back(node.weight);
    terms.push_back(std::move(term));
  }
  terms = centred(std::move(terms), weights);
  const auto projection = [&](const auto& function) {
    std::vector<double> factors = weights;
    for (std::size_t k = 0; k < factors.size(); ++k) factors[k] *= function(k);
    return weighted_sum(terms, factors);
  };
  noise.drift = projection([&](std::size_t k) { return z[k] / deviation; });
  for (std::size_t n = 0; n < higher_hermite_values(0.0).size(); ++n)
    noise.harmonics.push_back(
        projection([&](std::size_t k) { return higher_hermite_values(z[k])[n]; }));

  // Every other node makes a coarser rule. Its mean differs much only near a jump or a pole.
  constexpr double kMostDisagreement = 0.05;
  const Vector coarse = projection([](std::size_t k) { return k % 2 == 0 ? 2 : 0; }).forcing;
  Vector variance = Vector::Zero(coarse.size());
  for (std::size_t k = 0; k < terms.size(); ++k)
    variance += weights[k] * terms[k].forcing.cwiseAbs2();
  noise.has_rough_mean =
      (coarse.array().abs() > kMostDisagreement * variance.array().sqrt() + 1e-13).any();
}

}  // namespace

void expand_nonlinear_noise(const TermAtValue& term_at, double mean,
                            Linearization::Coloured& noise) {
  switch (noise.law) {
    case ColouredNoise::Law::kOrnsteinUhlenbeck:
      if (noise.variance > 0) expand_in_hermite_series(term_at, mean, noise);
      break;
    case ColouredNoise::Law::kSwitching: noise.regimes = as_regimes(noise); [[fallthrough]];
    case ColouredNoise::Law::kMarkov: expand_by_regime(term_at, noise); break;
  }
}

}  // namespace shoal::theory
