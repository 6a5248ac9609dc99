#include "host/ensemble/accuracy/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_set>

#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

/// Steps end at the rows of data, and so follow them anyway.
Expr without_data(const Expr& e) {
  return rewrite(e, [](const Expr& node, std::span<const Expr> arguments) {
    return node.op() == Op::kLookUp ? Expr(1) : with_arguments(node, arguments);
  });
}

/// The expression without constant terms and factors, and the product of those factors.
std::pair<Expr, Expr> shape_and_scale(Expr e) {
  Expr scale = 1;
  while (true) {
    const Op op = e.op();
    if (op == Op::kNegate) {
      e = Expr(e[0]);
      continue;
    }
    const bool sum = op == Op::kAdd || op == Op::kSubtract;
    if (!sum && op != Op::kMultiply && op != Op::kDivide) break;
    const std::size_t varying = e[0].uses(Kind::kTime) ? 0 : 1;
    if (e[1 - varying].uses(Kind::kTime) || (op == Op::kDivide && varying == 1)) break;
    if (op == Op::kMultiply) scale = scale * e[1 - varying];
    e = Expr(e[varying]);
  }
  return {e, scale};
}

double probe_roughness(Tape& shape, Bindings bindings, const Timeline& timeline, double step) {
  constexpr int kProbes = 4096;
  const auto at = [&](double time) { return shape(bindings.bind(Kind::kTime, &time))[0]; };
  // Multiples of irrational numbers fall into step with no period.
  const auto scatter = [](int probe, double factor) {
    return probe * factor - std::floor(probe * factor);
  };
  double nearby = 0;
  double anywhere = 0;
  for (int probe = 1; probe <= kProbes; ++probe) {
    const double time = std::lerp(timeline.start, timeline.end, scatter(probe, std::numbers::phi));
    const double next = std::min(time + step * scatter(probe, std::numbers::sqrt2), timeline.end);
    const double far = std::lerp(timeline.start, timeline.end, scatter(probe, std::numbers::e));
    const double here = at(time);
    nearby += std::abs(at(next) - here);
    // What is constant may still vary by rounding.
    anywhere += std::abs(at(far) - here) + 1e-9 * std::abs(here);
  }
  return nearby / anywhere;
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
  std::unordered_set<Expr> seen;
  for (const Expr& e : all) {
    if (!e.is_uniform() || !e.uses(Kind::kTime) || e.uses(Kind::kCounter)) continue;
    const auto [shape, scale] = shape_and_scale(without_data(e));
    if (!shape.uses(Kind::kTime) || !seen.insert(scale * shape).second) continue;
    std::vector<Expr> symbols = nodes_of({&shape, 1});
    std::erase_if(symbols, [](const Expr& node) {
      return node.op() != Op::kSymbol || node.is_symbol(Kind::kTime);
    });
    coefficients_.push_back({scale, Tape({&shape, 1}), Tape(symbols)});
  }
}

double Forcing::roughness(const Experiment& experiment, double step) {
  constexpr std::size_t kMostRemembered = 10'000;
  const Timeline& timeline = experiment.timeline;
  const Bindings bindings = experiment.values.bindings()
                                .bind(Kind::kDt, &timeline.dt)
                                .bind(Kind::kStartTime, &timeline.start);
  double roughest = 0;
  for (Coefficient& coefficient : coefficients_) {
    if (evaluate(coefficient.scale, bindings) == 0) continue;
    std::vector key{step, timeline.start, timeline.end};
    std::ranges::copy(coefficient.constants(bindings), std::back_inserter(key));
    if (coefficient.roughness.size() == kMostRemembered) coefficient.roughness.clear();
    const auto [entry, is_new] = coefficient.roughness.try_emplace(std::move(key));
    if (is_new) entry->second = probe_roughness(coefficient.shape, bindings, timeline, step);
    roughest = std::max(roughest, entry->second);
  }
  return roughest;
}

double Forcing::resolving_step(const Experiment& experiment, double longest, double shortest) {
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
