#include "analysis/numerics/search.hpp"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace shoal::theory {
namespace {

struct Sample {
  double at;
  double value;
};

struct Undefined : std::exception {};

/// The last defined point on the way from a defined one to an undefined one.
Sample edge_of_definition(const Curve& f, Sample defined, double undefined, double precision) {
  const double tolerance = std::sqrt(precision) * std::abs(undefined - defined.at);
  for (int i = 0; i < 60 && std::abs(undefined - defined.at) > tolerance; ++i) {
    const double middle = (defined.at + undefined) / 2;
    if (const double value = f(middle); std::isnan(value)) {
      undefined = middle;
    } else {
      defined = {middle, value};
    }
  }
  return defined;
}

/// Samples the grid, and points close to where the function stops being defined. A variance, for
/// example, does most of its rising just before its equilibrium loses stability.
std::vector<Sample> survey(const Curve& f, const SearchRange& range) {
  std::vector<Sample> samples;
  for (const double at : range.grid()) {
    const Sample next{at, f(at)};
    if (!samples.empty() && std::isnan(samples.back().value) != std::isnan(next.value)) {
      const Sample last = samples.back();
      samples.push_back(std::isnan(next.value)
                            ? edge_of_definition(f, last, at, range.precision)
                            : edge_of_definition(f, next, last.at, range.precision));
    }
    samples.push_back(next);
  }
  return samples;
}

bool differ_in_sign(const Sample& a, const Sample& b) {
  return (a.value < 0 && b.value > 0) || (a.value > 0 && b.value < 0);
}

/// Refines a crossing that may lie in a hole where the function is undefined, as where an
/// equilibrium loses its stability by passing through infinity. The middle of a narrow hole then
/// counts as the crossing.
std::optional<Crossing> locate(const Curve& f, const Sample& a, const Sample& b,
                               const SearchRange& range) {
  double hole = 0;
  const auto watched = [&](double x) { return f(hole = x); };
  if (const auto crossing = refine_crossing(watched, a.at, b.at, range.precision)) return crossing;
  const Sample left = edge_of_definition(f, a, hole, range.precision);
  const Sample right = edge_of_definition(f, b, hole, range.precision);
  if (differ_in_sign(a, left)) return refine_crossing(f, a.at, left.at, range.precision);
  if (differ_in_sign(right, b)) return refine_crossing(f, right.at, b.at, range.precision);
  if (right.at - left.at > 1e-4 * (range.high - range.low)) return std::nullopt;
  return Crossing{(left.at + right.at) / 2};
}

}  // namespace

std::vector<double> SearchRange::grid() const {
  std::vector<double> points;
  for (int k = 0; k <= intervals; ++k)
    points.push_back(std::lerp(low, high, static_cast<double>(k) / intervals));
  return points;
}

std::optional<Crossing> refine_crossing(const Curve& f, double a, double b, double precision) {
  const double first = std::abs(f(a));
  const double last = std::abs(f(b));
  // Interpolation needs finite numbers; this keeps signs and order, and is the identity near 0.
  const double size = std::clamp(
      std::max(std::isinf(first) ? 0 : first, std::isinf(last) ? 0 : last), 1e-300, 1e300);
  const auto tamed = [&](double x) {
    const double value = f(x);
    if (std::isnan(value)) throw Undefined();
    return std::atan(value / size);
  };
  const double floor = 1e-3 * (b - a);
  const auto close_enough = [&](double low, double high) {
    return high - low <= precision * std::max({std::abs(low), std::abs(high), floor});
  };
  try {
    std::uintmax_t iterations = 200;
    const auto [low, high] =
        boost::math::tools::toms748_solve(tamed, a, b, close_enough, iterations);
    const double below = std::abs(tamed(low));
    const double above = std::abs(tamed(high));
    const bool is_jump = std::min(below, above) > std::sqrt(precision);
    return Crossing{is_jump || below <= above ? low : high, is_jump};
  } catch (const Undefined&) {
    return std::nullopt;
  }
}

Crossings find_crossings(const Curve& f, const SearchRange& range) {
  std::vector<Sample> samples = survey(f, range);
  std::erase_if(samples, [](const Sample& sample) { return std::isnan(sample.value); });
  Crossings crossings;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const Sample& here = samples[k];
    const Sample& before = samples[k == 0 ? 0 : k - 1];
    const bool touches = here.value == 0 && (k == 0 || before.value != 0);
    const bool passes = differ_in_sign(before, here);
    if (!touches && !passes) continue;
    if (crossings.lowest) {
      crossings.further.push_back(touches ? here.at : (before.at + here.at) / 2);
    } else if (passes) {
      crossings.lowest = locate(f, before, here, range);
    } else if (k + 1 < samples.size() && k > 0 && samples[k + 1].value == 0) {
      // The function stays at 0 from some point on, as a probability can.
      const auto reached = [&](double x) { return f(x) == 0 ? 1.0 : -1.0; };
      crossings.lowest = {refine_crossing(reached, before.at, here.at, range.precision)->at};
    } else {
      crossings.lowest = {here.at};
    }
  }
  return crossings;
}

std::optional<double> find_minimum(const Curve& f, const SearchRange& range) {
  constexpr double kHuge = 1e300;
  const auto height = [&](double value) {
    return std::isnan(value) ? kHuge : std::clamp(value, -kHuge, kHuge);
  };
  const std::vector<Sample> samples = survey(f, range);
  const auto best =
      std::ranges::min_element(samples, {}, [&](const Sample& s) { return height(s.value); });
  if (std::isnan(best->value)) return std::nullopt;

  // Brent's tolerance has an absolute part, so the search runs over a unit interval.
  const double from = best == samples.begin() ? best->at : std::prev(best)->at;
  const double to = std::next(best) == samples.end() ? best->at : std::next(best)->at;
  std::uintmax_t iterations = 200;
  const auto [share, least] = boost::math::tools::brent_find_minima(
      [&](double s) { return height(f(std::lerp(from, to, s))); }, 0.0, 1.0,
      -std::ilogb(range.precision * range.intervals), iterations);
  // Rounding alone must not move a minimum off an edge.
  const double gain = height(best->value) - least;
  return gain > 1e-13 * std::abs(least) ? std::lerp(from, to, share) : best->at;
}

}  // namespace shoal::theory
