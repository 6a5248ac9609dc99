#include "analysis/local/linearization.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/laws/symbols.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/expression/derivative.hpp"

namespace shoal::theory {
namespace {

/// A field of one term from each state's equation.
template <class Pick>
std::vector<Expr> components(const Model& model, const Pick& pick) {
  std::vector<Expr> result;
  result.reserve(model.states.size());
  for (std::size_t i = 0; i < model.states.size(); ++i)
    result.push_back(
        in_log_coordinates(model, i, at_mean_noise(model, pick(*model.states[i].equation))));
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

}  // namespace

bool Linearization::is_stable() const {
  const Spectrum spectrum = eigenvalues(jacobian);
  double radius = 0;
  for (const auto& z : spectrum) radius = std::max(radius, std::abs(z));
  // A centre's real parts are 0 only up to rounding.
  return !equilibrium.degenerate && spectrum.front().real() < -1e-12 * radius;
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
      if (modulation.noise == noise && !is_zero(modulation.jacobian)) return true;
  return !is_zero(coloured[noise].drift.jacobian);
}

Linearizer::Linearizer(const Model& model)
    : noises_(model.noises), correlations_(model.driver_correlations), drift_(mean_drift(model)) {
  for (const State& state : model.states) {
    for (const Expr& diffusion : state.equation->diffusion) {
      if (diffusion.uses(Kind::kTime))
        obstacle_ = fmt::format("the white noise of {} depends on t", state.name);
      if (const ColouredNoise* chain = chain_used_as_label(model, diffusion))
        obstacle_ = fmt::format("the white noise of {} tests the noise {}, whose mean is no regime",
                                state.name, chain->name);
    }
  }
  if (!obstacle_.empty()) return;

  for (std::size_t j = 0; j < model.noises.size(); ++j)
    drift_by_noise_.emplace_back(
        components(model, [&](const Equation& e) { return derivative(e.drift, noise_symbol(j)); }));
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

Linearization Linearizer::operator()(const Values& values, const Equilibrium& equilibrium) {
  Linearization result{.equilibrium = equilibrium,
                       .scale = equilibrium.state(),
                       .jacobian = linearize(drift_, values, equilibrium).jacobian,
                       .covariances = noise_covariances(noises_, correlations_, values),
                       .obstacle = obstacle_};
  for (Index i = 0; i < result.scale.size(); ++i)
    if (equilibrium.roles[i] != Role::kPresent) result.scale[i] = 1;

  for (std::size_t j = 0; j < drift_by_noise_.size(); ++j) {
    const ColouredNoise& noise = noises_[j];
    result.coloured.push_back(
        {.name = noise.name,
         .law = noise.law,
         .tau = values(noise.tau),
         .variance = values(noise.variance),
         .q = values(noise.q),
         .amplitude = values(noise.amplitude),
         .initial = noise.initial ? std::optional(values(*noise.initial) - values(noise.mean))
                                  : std::nullopt,
         .drift = linearize(drift_by_noise_[j], values, equilibrium),
         .regimes = noise.is_chain() ? std::optional(regimes_of(noise, values)) : std::nullopt});
  }
  for (WhiteFields& fields : white_) {
    Linearization::White white{linearize(fields.diffusion, values, equilibrium)};
    for (auto& [noise, field] : fields.by_noise)
      white.modulations.push_back({noise, linearize(field, values, equilibrium).jacobian});
    result.white.push_back(std::move(white));
  }
  return result;
}

}  // namespace shoal::theory
