#include "analysis/local/linearization.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/noise_average.hpp"
#include "analysis/laws/symbols.hpp"
#include "analysis/local/nonlinear_noise.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"
#include "host/expression/rewrite.hpp"
#include "host/system/translator.hpp"

namespace shoal::theory {
namespace {

/// A field of one term from each state's equation.
template <class Pick>
std::vector<Expr> components(const Model& model, const Pick& pick) {
  std::vector<Expr> result;
  result.reserve(model.states.size());
  for (std::size_t i = 0; i < model.states.size(); ++i)
    result.push_back(
        averaged_over_noise(model, in_log_coordinates(model, i, pick(*model.states[i].equation))));
  return result;
}

LinearTerm near(Field& field, const Values& values, const Equilibrium& at,
                const LowDensity& low_density) {
  auto [forcing, jacobian] = field(values, at.approached(low_density));
  for (Index i = 0; i < forcing.size(); ++i) {
    if (at.roles[i] == Role::kVariable) continue;
    // The term is x times the field, so the product rule adds the field to the diagonal. For a
    // term without x the two cancel, and rounding must not make it look multiplicative.
    const double diagonal = jacobian(i, i) + forcing[i];
    jacobian(i, i) = std::abs(diagonal) < 1e-14 * std::abs(forcing[i]) ? 0 : diagonal;
    if (at.roles[i] == Role::kPresent) continue;
    forcing[i] *= low_density.of(i);
    jacobian.row(i) *= low_density.of(i);
    jacobian.col(i) /= low_density.of(i);
  }
  return {std::move(forcing), std::move(jacobian)};
}

LinearTerm linearize(Field& field, const Values& values, const Equilibrium& at) {
  LinearTerm term = near(field, values, at, kLowDensities[0]);
  if (at.absent() == 0) return term;
  const LinearTerm confirmation = near(field, values, at, kLowDensities[1]);
  return {term.forcing.binaryExpr(confirmation.forcing, &limit_of),
          term.jacobian.binaryExpr(confirmation.jacobian, &limit_of)};
}

bool is_zero(const Matrix& a) { return (a.array() == 0).all(); }

/// The Jacobian on the deviations that change no total, in a basis of those.
Matrix within_totals(const Matrix& jacobian, Matrix totals) {
  for (Index row = 0; row < totals.rows(); ++row) totals.row(row).normalize();
  const Matrix basis = null_space(totals);
  if (basis.cols() == 0) throw LeftOut("no state can change");
  const Matrix gram = product(basis.transpose(), basis);
  Matrix part = product(basis.transpose(), product(jacobian, basis));
  if (!part.allFinite()) return part;
  for (Index j = 0; j < part.cols(); ++j) part.col(j) = solve_linear(gram, part.col(j)).x;
  return part;
}

}  // namespace

Spectrum Linearization::spectrum() const {
  Spectrum rates = eigenvalues(
      totals.rows() == 0 ? jacobian : within_totals(jacobian, totals * scale.asDiagonal()));
  if (period == 0) return rates;
  for (std::complex<double>& z : rates) {
    const std::complex<double> multiplier(1 + z.real(), z.imag() == 0 ? 0 : z.imag());
    z = {std::log(std::abs(multiplier)) / period, std::arg(multiplier) / period};
  }
  std::ranges::stable_sort(rates, std::greater(), [](const auto& z) { return z.real(); });
  return rates;
}

bool Linearization::is_stable() const {
  const Spectrum rates = spectrum();
  double radius = period > 0 ? 1 / period : 0;
  for (const auto& z : rates)
    if (period == 0) radius = std::max(radius, std::abs(z));
  // A centre's real parts are 0 only up to rounding.
  return !equilibrium.degenerate && rates.front().real() < -1e-12 * radius;
}

void Linearization::require_noise_terms() const {
  if (!obstacle.empty()) throw LeftOut(obstacle);
}

Vector Linearization::initial_deviation(const Values& values) const {
  const Vector initial = Vector::Map(values.initial.data(), scale.size());
  if (initial.hasNaN()) throw LeftOut("the initial state is random");
  return (initial - equilibrium.state()).cwiseQuotient(scale);
}

bool Linearization::multiplies(std::size_t noise) const {
  for (const White& wiener : white)
    for (const auto& modulation : wiener.modulations)
      if (modulation.noise == noise && !is_zero(modulation.term.jacobian)) return true;
  const auto has_slope = [](const LinearTerm& term) { return !is_zero(term.jacobian); };
  const Coloured& one = coloured[noise];
  return has_slope(one.drift) || std::ranges::any_of(one.by_regime, has_slope) ||
         std::ranges::any_of(one.harmonics, has_slope);
}

LinearTerm Linearization::Coloured::in_regime(std::size_t k) const {
  if (is_nonlinear) return by_regime[k];
  const double deviation = regimes->chain.values[k] - regimes->mean;
  return {deviation * drift.forcing, deviation * drift.jacobian};
}

double Linearization::Coloured::stationary_variance() const {
  if (!regimes) return variance;
  double sum = 0;
  for (std::size_t k = 0; k < regimes->stationary.size(); ++k)
    sum += regimes->stationary[k] * std::pow(regimes->chain.values[k] - regimes->mean, 2);
  return sum;
}

Linearizer::Linearizer(const Model& model)
    : noises_(model.noises), correlations_(model.driver_correlations), drift_(mean_drift(model)) {
  for (const State& state : model.states) {
    const std::vector<Expr>& diffusion = state.equation->diffusion;
    if (std::ranges::any_of(diffusion, [](const Expr& e) { return e.uses(Kind::kTime); }))
      obstacle_ = fmt::format("the white noise of {} depends on t", state.name);
    const std::vector<bool> is_nonlinear = nonlinear_noises(diffusion, model.noises.size());
    for (std::size_t j = 0; j < is_nonlinear.size(); ++j)
      if (is_nonlinear[j])
        obstacle_ = fmt::format("the white noise of {} is not linear in the noise {}", state.name,
                                model.noises[j].name);
  }
  if (!obstacle_.empty()) return;
  add_drift_fields(model);
  add_white_fields(model);
}

void Linearizer::add_drift_fields(const Model& model) {
  std::vector<Expr> drifts;
  drifts.reserve(model.states.size());
  for (const State& state : model.states) drifts.push_back(state.equation->drift);
  is_nonlinear_ = nonlinear_noises(drifts, model.noises.size());
  if (const auto pair = interacting_noises(drifts))
    interaction_ = fmt::format("the effects of the noises {} and {} do not simply add up",
                               model.noises[pair->first].name, model.noises[pair->second].name);

  // This is the parameter after the last of those that with_noise_laws adds.
  const Expr held = stationary_probability(model, model.noises.size(), 0);
  for (std::size_t j = 0; j < model.noises.size(); ++j)
    drift_by_noise_.emplace_back(components(model, [&](const Equation& e) {
      return is_nonlinear_[j] ? substitute(e.drift, noise_symbol(j), held)
                              : derivative(e.drift, noise_symbol(j));
    }));
}

void Linearizer::add_white_fields(const Model& model) {
  for (std::size_t k = 0; k < model.wieners.size(); ++k) {
    WhiteFields fields{Field(components(model, [&](const Equation& e) { return e.diffusion[k]; }))};
    const bool modulated = std::ranges::any_of(model.states, [&](const State& state) {
      return state.equation->diffusion[k].uses(Kind::kNoise);
    });
    for (std::size_t j = 0; modulated && j < model.noises.size(); ++j) {
      const auto by_noise = components(
          model, [&](const Equation& e) { return derivative(e.diffusion[k], noise_symbol(j)); });
      if (std::ranges::any_of(by_noise, [](const Expr& e) { return !e.is(0); }))
        fields.by_noise.emplace_back(j, Field(by_noise));
    }
    white_.push_back(std::move(fields));
  }
}

Linearization::Coloured Linearizer::coloured(std::size_t j, const Values& values,
                                             const Equilibrium& at) {
  const ColouredNoise& noise = noises_[j];
  const Index n = at.coordinates.size();
  Linearization::Coloured result{
      .name = noise.name,
      .law = noise.law,
      .tau = values(noise.tau),
      .variance = values(noise.variance),
      .q = values(noise.q),
      .amplitude = values(noise.amplitude),
      .initial =
          noise.initial ? std::optional(values(*noise.initial) - values(noise.mean)) : std::nullopt,
      .drift = is_nonlinear_[j] ? LinearTerm{Vector::Zero(n), Matrix::Zero(n, n)}
                                : linearize(drift_by_noise_[j], values, at),
      .regimes = noise.is_chain() ? std::optional(regimes_of(noise, values)) : std::nullopt,
      .is_nonlinear = is_nonlinear_[j]};
  if (!result.is_nonlinear) return result;
  Values held = values;
  held.parameters.emplace_back();
  const auto term_at = [&](double value) {
    held.parameters.back() = value;
    return linearize(drift_by_noise_[j], held, at);
  };
  expand_nonlinear_noise(term_at, values(noise.mean), result);
  return result;
}

/// Central differences of the exact Jacobian.
std::vector<Matrix> Linearizer::curvature(const Values& values, const Equilibrium& at) {
  const Vector centre = at.approached(kLowDensities[0]);
  std::vector<Matrix> slopes(centre.size());
  for (Index i = 0; i < centre.size(); ++i) {
    if (at.roles[i] == Role::kAbsent) continue;
    const bool is_relative = at.roles[i] == Role::kPresent || centre[i] == 0;
    const double step = 1e-5 * (is_relative ? 1 : std::abs(centre[i]));
    const Vector shift = step * Vector::Unit(centre.size(), i);
    slopes[i] =
        (drift_(values, centre + shift).jacobian - drift_(values, centre - shift).jacobian) /
        (2 * step);
  }
  return slopes;
}

Linearization Linearizer::operator()(const Values& values, const Equilibrium& equilibrium) {
  Linearization result{.equilibrium = equilibrium,
                       .scale = equilibrium.state(),
                       .jacobian = linearize(drift_, values, equilibrium).jacobian,
                       .covariances = noise_covariances(noises_, correlations_, values),
                       .interaction = interaction_,
                       .obstacle = obstacle_};
  for (Index i = 0; i < result.scale.size(); ++i)
    if (equilibrium.roles[i] != Role::kPresent) result.scale[i] = 1;

  for (std::size_t j = 0; j < drift_by_noise_.size(); ++j)
    result.coloured.push_back(coloured(j, values, equilibrium));
  for (WhiteFields& fields : white_) {
    Linearization::White white{linearize(fields.diffusion, values, equilibrium)};
    for (auto& [noise, field] : fields.by_noise)
      white.modulations.push_back({noise, linearize(field, values, equilibrium)});
    result.white.push_back(std::move(white));
  }
  if (!result.coloured.empty() || !result.white.empty())
    result.curvature = curvature(values, equilibrium);
  return result;
}

}  // namespace shoal::theory
