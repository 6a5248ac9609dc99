#include "analysis/laws/conserved_totals.hpp"

#include <cmath>
#include <random>

#include "analysis/laws/draw_algebra.hpp"
#include "analysis/laws/starts.hpp"
#include "analysis/laws/symbols.hpp"

namespace shoal::theory {
namespace {

/// The vectors along which the states can change, one after another: the drift, each white noise,
/// and each impulse.
std::vector<Expr> directions_of(const Model& model) {
  const std::size_t n = model.states.size();
  std::vector<Expr> entries(n * (1 + model.wieners.size() + model.impulses.size()));
  for (std::size_t i = 0; i < n; ++i) {
    const auto& equation = model.states[i].equation;
    if (!equation) continue;
    entries[i] = equation->drift;
    for (std::size_t k = 0; k < model.wieners.size(); ++k)
      entries[(1 + k) * n + i] = equation->diffusion[k];
  }
  for (std::size_t row = 1 + model.wieners.size(); const Impulse& impulse : model.impulses) {
    for (const auto& [state, value] : impulse.assignments)
      entries[row * n + state] = at_mean_draws(impulse.draws, value) - state_symbol(state);
    ++row;
  }
  return entries;
}

}  // namespace

Matrix conserved_totals(const Model& model, const Values& given) {
  const Values values = with_typical_starts(model, given);
  const auto n = std::ssize(model.states);
  const Vector initial = Vector::Map(values.initial.data(), n).cwiseAbs();
  const Vector unit = (initial.array() > 0).select(initial, std::max(initial.maxCoeff(), 1.0));
  Tape directions(directions_of(model));

  // The standard fixes this generator's sequence, so every build tries the same states.
  std::mt19937 generator(1);
  const auto scattered = [&] {
    return std::exp(std::ldexp(static_cast<double>(generator()), -30) - 2);
  };
  std::vector<Vector> changes;
  for (Index sample = 0; sample < 2 * n + 32; ++sample) {
    const Vector states = unit.unaryExpr([&](double size) { return size * scattered(); });
    std::vector<double> noises(model.noises.size());
    for (double& noise : noises) noise = scattered();
    const double time = values(start_time(model)) + scattered();
    const auto counter = static_cast<double>(sample + 1);
    const std::span<const double> all = directions(values.bindings()
                                                       .bind(Kind::kState, states.data())
                                                       .bind(Kind::kNoise, noises)
                                                       .bind(Kind::kTime, &time)
                                                       .bind(Kind::kCounter, &counter)
                                                       .bind(Kind::kDt, &counter));
    for (std::size_t first = 0; first < all.size(); first += n)
      if (const Vector change = Vector::Map(&all[first], n).cwiseQuotient(unit);
          change.allFinite() && !change.isZero(0))
        changes.emplace_back(change.normalized());
  }
  Matrix samples = Matrix::Zero(std::max<Index>(std::ssize(changes), 1), n);
  for (Index row = 0; const Vector& change : changes) samples.row(row++) = change;
  return null_space(samples).transpose() * unit.cwiseInverse().asDiagonal();
}

}  // namespace shoal::theory
