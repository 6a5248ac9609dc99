#include "host/theory/linearized.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <map>

#include "analysis/laws/symbols.hpp"
#include "analysis/local/local_theory.hpp"
#include "analysis/local/nonlinear_noise.hpp"
#include "analysis/numerics/left_out.hpp"
#include "host/options/spelling.hpp"
#include "host/theory/derived_model.hpp"

namespace shoal {
namespace {

using theory::Index;
using theory::LeftOut;
using theory::Linearization;

/// One row of a Jacobian applied to the deviations, back in the file's units.
Expr row_of(const Linearization& linear, const theory::Matrix& jacobian, Index i) {
  Expr sum;
  for (Index j = 0; j < jacobian.cols(); ++j) {
    const double entry = jacobian(i, j) * linear.scale[i] / linear.scale[j];
    if (!std::isfinite(entry)) throw LeftOut("it has no finite derivative at its equilibrium");
    sum = sum + entry * theory::state_symbol(j);
  }
  return sum;
}

/// What coloured noise j, whose deviation from its mean is `centred`, adds to the drift of state i.
Expr noise_terms(const Linearization& linear, std::size_t j, const Expr& centred, Index i) {
  const Linearization::Coloured& noise = linear.coloured[j];
  Expr sum = centred * row_of(linear, noise.drift.jacobian, i);
  if (!noise.harmonics.empty()) {
    const auto polynomials = theory::higher_hermite_values(centred / std::sqrt(noise.variance));
    for (std::size_t n = 0; n < polynomials.size(); ++n)
      sum = sum + polynomials[n] * row_of(linear, noise.harmonics[n].jacobian, i);
  }
  // The regime is told by the thresholds halfway between its values, which rounding cannot cross.
  std::map<double, std::size_t> regime_at;
  for (std::size_t k = 0; k < noise.by_regime.size(); ++k)
    regime_at[noise.regimes->chain.values[k] - noise.regimes->mean] = k;
  Expr in_regime;
  for (double below = -std::numeric_limits<double>::infinity();
       const auto& [value, k] : regime_at) {
    const Expr row = row_of(linear, noise.by_regime[k].jacobian, i);
    in_regime =
        std::isinf(below) ? row : choose(less((below + value) / 2, centred), row, in_regime);
    below = value;
  }
  return sum + in_regime;
}

Model deviations_of(const Model& model, const Values& values) {
  if (!model.impulses.empty()) throw LeftOut("it has impulses");
  const auto found = theory::LocalTheory(model)(values);
  if (found.empty() || found.front().equilibrium.absent() > 0)
    throw LeftOut("no equilibrium was found at which every population is present");
  const Linearization& linear = found.front();
  linear.require_noise_terms();

  const auto centred = [&](std::size_t j) {
    const auto& regimes = linear.coloured[j].regimes;
    return theory::noise_symbol(j) - (regimes ? regimes->mean : model.noises[j].mean);
  };
  const theory::Vector equilibrium = linear.equilibrium.state();
  Model result = theory::stripped_with_values(model, values);
  result.title = "Linearised deviations from";
  for (Index i = 0; i < equilibrium.size(); ++i) {
    State& state = result.states[i];
    result.title += fmt::format("{} {} = {:.6g}", i == 0 ? "" : ",", state.name, equilibrium[i]);
    Expr& start = state.initial.expr;
    start = (state.is_population ? maximum(start, 0) : start) - equilibrium[i];
    state.is_population = false;
    Equation& equation = *state.equation;
    equation.drift = row_of(linear, linear.jacobian, i);
    for (std::size_t j = 0; j < linear.coloured.size(); ++j)
      equation.drift = equation.drift + noise_terms(linear, j, centred(j), i);
    for (std::size_t k = 0; k < linear.white.size(); ++k) {
      Expr& diffusion = equation.diffusion[k];
      diffusion = row_of(linear, linear.white[k].diffusion.jacobian, i);
      for (const auto& [j, term] : linear.white[k].modulations)
        diffusion = diffusion + centred(j) * row_of(linear, term.jacobian, i);
    }
  }
  return result;
}

}  // namespace

Model linearized(const Model& model, const Overrides& overrides) {
  try {
    return deviations_of(model, resolve_values(model, overrides));
  } catch (const LeftOut& reason) {
    Place place = Place::of(option("linearized"));
    place.file = model.file;
    place.refuse(fmt::format("the model cannot be linearised, because {}", reason.what()),
                 "`shoal analyze` lists its equilibria, and what does not apply to it.");
  }
}

}  // namespace shoal
