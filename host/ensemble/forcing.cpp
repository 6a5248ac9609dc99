#include "host/ensemble/forcing.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "host/model/limits.hpp"

namespace shoal {
namespace {

/// A curve is unresolved if it changes by more than this share of its swing in a step. The limit
/// means six steps in a sine's period, or one step in 0.8 standard deviations of a Gaussian pulse.
constexpr double kSteepPace = 0.5;

/// Halves the span, and its halves in turn, for as long as `split` asks for it.
template <class Splitter>
void subdivide(double from, double to, const Splitter& split) {
  if (!split(from, to)) return;
  const double middle = std::midpoint(from, to);
  subdivide(from, middle, split);
  subdivide(middle, to, split);
}

double width(const Enclosure& range) { return range.high - range.low; }

}  // namespace

Forcing::Forcing(std::span<const TimeCurve> curves, const Bindings& constants,
                 const Timeline& timeline)
    : timeline_(timeline) {
  for (const auto& [shape, slope, scale] : curves) {
    if (evaluate(scale, constants) == 0) continue;
    Curve curve{{shape, constants}, {slope, constants}};
    curve.swing = swing_of(curve.shape);
    if (curve.swing > 0) curves_.push_back(std::move(curve));
  }
}

/// Estimates the curve's range, sampling first where it may lie furthest beyond the values seen.
double Forcing::swing_of(TimeFunction& shape) const {
  constexpr int kMostLooks = 4000;
  Enclosure seen{kernels::kInfinity, -kernels::kInfinity};
  std::multimap<double, std::pair<double, double>, std::greater<>> spans{
      {kernels::kInfinity, {timeline_.start, timeline_.end}}};
  const auto excess = [&](double from, double to) {
    const Enclosure range = shape.over(from, to);
    return std::max(range.high - seen.high, seen.low - range.low);
  };
  for (int look = 0; look < kMostLooks && !spans.empty(); ++look) {
    const auto [from, to] = spans.extract(spans.begin()).mapped();
    if (to - from < timeline_.tolerance() || (look > 0 && excess(from, to) <= width(seen) / 8))
      continue;
    // Splitting at an irrational share keeps the samples from aliasing with any period.
    const double inner = std::lerp(from, to, 1 / std::numbers::phi);
    if (const double value = shape.at(inner); std::isfinite(value))
      seen = {std::min(seen.low, value), std::max(seen.high, value)};
    spans.insert({{excess(from, inner), {from, inner}}, {excess(inner, to), {inner, to}}});
  }
  // A constant curve may still vary by rounding; that counts as no swing.
  return width(seen) > 1e-9 * magnitude(seen).high ? width(seen) : 0;
}

double Forcing::unresolved_share(Curve& curve, double step, double pace, double enough) const {
  double share = 0;
  subdivide(timeline_.start, timeline_.end, [&](double from, double to) {
    if (share > enough || magnitude(curve.slope.over(from, to)).high * step <= pace * curve.swing)
      return false;
    const Enclosure range = curve.shape.over(from, to);
    const bool is_undefined =
        !range.is_finite() && std::isnan(curve.shape.at(from)) && std::isnan(curve.shape.at(to));
    if (is_undefined || width(range) <= pace * curve.swing / 4) return false;
    if (to - from <= step) share += (to - from) / (timeline_.end - timeline_.start);
    return to - from > step;
  });
  return share;
}

std::vector<double> Forcing::stops_for(Curve& curve, double step) const {
  constexpr double kGentlePace = 1. / 64;
  if (unresolved_share(curve, step, kSteepPace, 0) == 0 ||
      unresolved_share(curve, step, kGentlePace, 0.5) > 0.5)
    return {};
  // The stops get denser as the step shrinks, so that a shorter step also reduces their error.
  const double fineness = std::clamp(1000 * step / (timeline_.end - timeline_.start), 1. / 16, 1.0);
  const double allowed = kGentlePace * fineness * curve.swing;
  std::vector<double> stops;
  subdivide(timeline_.start, timeline_.end, [&](double from, double to) {
    const double slope = magnitude(curve.slope.over(from, to)).high;
    if (stops.size() > limits::kJumps || slope * std::min(to - from, step) <= allowed ||
        to - from < 16 * timeline_.tolerance() ||
        width(curve.shape.over(from, to)) <= 1e-6 * allowed ||
        (std::isnan(curve.shape.at(from)) && std::isnan(curve.shape.at(to))))
      return false;
    if (to - from < 2 * step) stops.insert(stops.end(), {from, std::midpoint(from, to), to});
    return true;
  });
  return stops.size() > limits::kJumps ? std::vector<double>() : stops;
}

std::vector<double> Forcing::stops(double step) {
  std::vector<double> all;
  for (Curve& curve : curves_) std::ranges::copy(stops_for(curve, step), std::back_inserter(all));
  return all;
}

bool Forcing::follows(double step, double pace) {
  return std::ranges::all_of(curves_, [&](Curve& curve) {
    return unresolved_share(curve, step, pace, 0) == 0 || !stops_for(curve, step).empty();
  });
}

double Forcing::resolving_step(double longest, double shortest) {
  double step = longest;
  while (step > shortest && !follows(step, kSteepPace)) step = round_step_down(step / 2);
  return std::max(step, std::min(shortest, longest));
}

}  // namespace shoal
