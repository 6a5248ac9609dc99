#include "analysis/numerics/quadrature.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {
namespace {

struct Probe {
  double at;
  std::vector<double> branches;
};

void find_breaks(const Branches& branches, const Probe& left, const Probe& right, double resolution,
                 std::vector<double>& breaks) {
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  if (std::ranges::equal(left.branches, right.branches, same)) return;
  const double middle = (left.at + right.at) / 2;
  if (right.at - left.at <= resolution) {
    breaks.push_back(middle);
    return;
  }
  const Probe probe{middle, branches(middle)};
  find_breaks(branches, left, probe, resolution, breaks);
  find_breaks(branches, probe, right, resolution, breaks);
}

constexpr int kProbesPerPanel = 64;

double resolution_of(double from, double to) {
  return 1e-15 * std::max(std::abs(from), std::abs(to));
}

std::vector<double> edges_of(const Branches& branches, double from, double to, long panels) {
  const auto at = [&](long k, long of) {
    return std::lerp(from, to, static_cast<double>(k) / static_cast<double>(of));
  };
  std::vector<double> edges;
  for (long k = 0; k <= panels; ++k) edges.push_back(at(k, panels));
  if (!branches) return edges;
  Probe left{from, branches(from)};
  for (long k = 1; k <= panels * kProbesPerPanel; ++k) {
    const double next = at(k, panels * kProbesPerPanel);
    Probe right{next, branches(next)};
    find_breaks(branches, left, right, resolution_of(from, to), edges);
    left = std::move(right);
  }
  std::ranges::sort(edges);
  return edges;
}

struct Panel {
  double integral = 0;
  double error = 0;
  double magnitude = 0;
};

Panel over_panel(const std::function<double(double)>& f, double from, double to,
                 unsigned max_depth) {
  const double half = (to - from) / 2;
  // Boost does not scale its error estimate by the length of an interval.
  const auto mapped = [&](double s) { return f(from + half * (1 + s)); };
  double error = 0;
  double magnitude = 0;
  const double integral = boost::math::quadrature::gauss_kronrod<double, 21>::integrate(
      mapped, -1, 1, max_depth, 1e-10, &error, &magnitude);
  return {half * integral, half * error, half * magnitude};
}

[[noreturn]] void give_up() { throw LeftOut("the mean of its growth rate does not converge"); }

}  // namespace

std::vector<double> smooth_pieces(const Branches& branches, double from, double to) {
  std::vector<double> edges = edges_of(branches, from, to, 1);
  const auto slivers = std::ranges::unique(
      edges, [&](double a, double b) { return std::abs(b - a) <= 4 * resolution_of(from, to); });
  edges.erase(slivers.begin(), slivers.end());
  return edges;
}

double integrate_singular(const std::function<double(double)>& f, double from, double to) {
  // Bisects here because Boost's own bisection halves the tolerance with the interval, and the
  // error beside a logarithmic singularity shrinks no faster than that.
  const Panel panel = over_panel(f, from, to, /*max_depth=*/0);
  if (!std::isfinite(panel.integral) || panel.error <= 1e-10 * (1 + panel.magnitude))
    return panel.integral;
  if (to - from <= resolution_of(from, to) + 1e-20) give_up();
  const double middle = (from + to) / 2;
  return integrate_singular(f, from, middle) + integrate_singular(f, middle, to);
}

double integrate(const std::function<double(double)>& f, const Branches& branches, double from,
                 double to, double cycles) {
  constexpr int kPanelsPerCycle = 4;
  const auto panels = static_cast<long>(kPanelsPerCycle * std::ceil(cycles));
  const std::vector<double> edges = edges_of(branches, from, to, panels);

  double sum = 0;
  double error = 0;
  double magnitude = 0;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    if (edges[k] - edges[k - 1] <= 4 * resolution_of(from, to)) continue;
    const Panel panel = over_panel(f, edges[k - 1], edges[k], /*max_depth=*/12);
    sum += panel.integral;
    error += panel.error;
    magnitude += panel.magnitude;
  }
  // What error remains comes from the deepest subintervals, and so is overstated 4,096 times.
  if (error > 1e-3 * magnitude + 1e-12 * (to - from)) give_up();
  return sum;
}

}  // namespace shoal::theory
