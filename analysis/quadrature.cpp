#include "analysis/quadrature.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <algorithm>
#include <cmath>

#include "analysis/left_out.hpp"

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

}  // namespace

double integrate(const std::function<double(double)>& f, const Branches& branches, double from,
                 double to, double cycles) {
  constexpr int kPanelsPerCycle = 4;
  constexpr int kProbesPerPanel = 64;
  const auto panels = static_cast<long>(kPanelsPerCycle * std::ceil(cycles));
  const auto at = [&](long k, long of) {
    return std::lerp(from, to, static_cast<double>(k) / static_cast<double>(of));
  };
  const double resolution = 1e-15 * std::max(std::abs(from), std::abs(to));

  std::vector<double> edges;
  for (long k = 0; k <= panels; ++k) edges.push_back(at(k, panels));
  if (branches) {
    Probe left{from, branches(from)};
    for (long k = 1; k <= panels * kProbesPerPanel; ++k) {
      const double next = at(k, panels * kProbesPerPanel);
      Probe right{next, branches(next)};
      find_breaks(branches, left, right, resolution, edges);
      left = std::move(right);
    }
    std::ranges::sort(edges);
  }

  double sum = 0;
  double error = 0;
  double magnitude = 0;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double half = (edges[k] - edges[k - 1]) / 2;
    if (half <= 2 * resolution) continue;
    // Boost does not scale its error estimate by the length of an interval.
    const auto mapped = [&](double s) { return f(edges[k - 1] + half * (1 + s)); };
    double panel_error = 0;
    double panel_magnitude = 0;
    sum += half * boost::math::quadrature::gauss_kronrod<double, 21>::integrate(
                      mapped, -1, 1, /*max_depth=*/12, 1e-10, &panel_error, &panel_magnitude);
    error += half * panel_error;
    magnitude += half * panel_magnitude;
  }
  // What error remains comes from the deepest subintervals, and so is overstated 4,096 times.
  if (error > 1e-3 * magnitude + 1e-12 * (to - from))
    throw LeftOut("the mean of its growth rate does not converge");
  return sum;
}

}  // namespace shoal::theory
