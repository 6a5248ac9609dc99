#include "host/ensemble/accuracy/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

/// Steps end at the rows of data, and so follow them anyway.
Expr without_data(const Expr& e) {
  return rewrite(e, [](const Expr& node, std::span<const Expr> arguments) {
    return node.op() == Op::kLookUp ? Expr(1) : with_arguments(node, arguments);
  });
}

}  // namespace

Forcing::Forcing(const System& system) {
  std::vector<Expr> all;
  for (const Coordinate& coordinate : system.coordinates)
    all.insert(all.end(), {coordinate.drift, coordinate.variance_rate});
  for (const Firing& firing : system.impulses) all.push_back(firing.signal);
  for (const Accumulator& accumulator : system.accumulators) all.push_back(accumulator.argument);
  for (const Expr& node : nodes_of(all))
    if (!node.is_uniform()) all.insert(all.end(), node.arguments().begin(), node.arguments().end());
  for (const Expr& e : all)
    if (e.is_uniform() && e.uses(Kind::kTime) && !e.uses(Kind::kCounter))
      coefficients_.push_back(without_data(e));
}

double Forcing::roughness(const Experiment& experiment, double step) const {
  constexpr int kProbes = 4096;
  if (coefficients_.empty()) return 0;
  const Timeline& timeline = experiment.timeline;
  Tape tape(coefficients_);
  const auto values_at = [&](double time) {
    const auto values = tape(experiment.values.bindings()
                                 .bind(Kind::kTime, &time)
                                 .bind(Kind::kDt, &timeline.dt)
                                 .bind(Kind::kStartTime, &timeline.start));
    return std::vector(values.begin(), values.end());
  };
  // Multiples of irrational numbers fall into step with no period.
  const auto scatter = [](int probe, double factor) { return std::fmod(probe * factor, 1.0); };
  std::vector<double> nearby(coefficients_.size());
  std::vector<double> anywhere(coefficients_.size());
  for (int probe = 1; probe <= kProbes; ++probe) {
    const double time = std::lerp(timeline.start, timeline.end, scatter(probe, std::numbers::phi));
    const std::vector<double> here = values_at(time);
    const std::vector<double> next =
        values_at(std::min(time + step * scatter(probe, std::numbers::sqrt2), timeline.end));
    const std::vector<double> far =
        values_at(std::lerp(timeline.start, timeline.end, scatter(probe, std::numbers::e)));
    for (std::size_t i = 0; i < here.size(); ++i) {
      nearby[i] += std::abs(next[i] - here[i]);
      // What is constant may still vary by rounding.
      anywhere[i] += std::abs(far[i] - here[i]) + 1e-9 * std::abs(here[i]);
    }
  }
  double roughest = 0;
  for (std::size_t i = 0; i < nearby.size(); ++i)
    roughest = std::max(roughest, nearby[i] / anywhere[i]);
  return roughest;
}

double Forcing::resolving_step(const Experiment& experiment, double longest,
                               double shortest) const {
  // For a sine, this is about ten steps in a period.
  constexpr double kSmooth = 0.25;
  double step = longest;
  while (step > shortest && roughness(experiment, step) > kSmooth) step = round_step_down(step / 2);
  return std::max(step, std::min(shortest, longest));
}

double round_step_down(double step) {
  const double unit = std::pow(10, std::floor(std::log10(step) + 1e-9));
  for (const double digit : {5, 2})
    if (digit * unit <= step * (1 + 1e-9)) return tidy_decimal(digit * unit);
  return tidy_decimal(unit);
}

}  // namespace shoal
