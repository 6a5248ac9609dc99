#include "host/backends/reference/sampling.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>
#include <cmath>
#include <functional>

namespace shoal::reference {
namespace {

using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The smallest count at which the distribution function reaches that of the normal draw.
double invert(const std::function<double(double)>& at_most, double mean, double chance,
              double normal) {
  const double variance = mean * (1 - chance);
  const double skew = (1 - 2 * chance) * (normal * normal - 1) / 6;
  const double guess = std::floor(mean + std::sqrt(variance) * normal + skew + 0.5);
  // At so large a variance the guess is more reliable than Boost's distribution function.
  if (variance > 1e9) return guess;
  const double level = std::erfc(-normal / std::numbers::sqrt2) / 2;
  double count = std::max(guess, 0.0);
  while (at_most(count) < level) ++count;
  while (count > 0 && at_most(count - 1) >= level) --count;
  return count;
}

double poisson(double mean, double normal) {
  if (mean == 0) return 0;
  return invert([&](double k) { return boost::math::gamma_q(k + 1, mean, Policy()); }, mean, 0,
                normal);
}

double binomial(double trials, double chance, double normal) {
  const auto at_most = [&](double k) {
    return k >= trials ? 1 : boost::math::ibetac(k + 1, trials - k, chance, Policy());
  };
  return invert(at_most, trials * chance, chance, normal);
}

/// The logarithm of a gamma variate: Marsaglia and Tsang's method for shape + 1, times a power of a
/// uniform.
double log_gamma(double shape, const std::function<Stream::Block(std::uint32_t)>& attempt) {
  const double d = shape + 1 - 1.0 / 3;
  for (std::uint32_t n = 0;; ++n) {
    const Stream::Block block = attempt(n);
    const double z = block.normal(0);
    const double v = std::pow(1 + z / (3 * std::sqrt(d)), 3);
    if (v > 0 && std::log(block.uniform(2)) < z * z / 2 + d * (1 - v + std::log(v)))
      return std::log(d * v) + std::log(block.uniform(3)) / shape;
  }
}

}  // namespace

double sample(const Firing& firing, std::size_t draw, std::span<const double> arguments,
              const Stream& stream, std::uint32_t firings) {
  if (!std::ranges::all_of(arguments, [](double x) { return std::isfinite(x); }))
    return std::nan("");
  const auto attempt = [&](std::uint32_t n) {
    return stream.at(kernels::Purpose::kDraw, n, firing.first_draw + draw, firings);
  };
  const auto normal = [&] {
    const Firing::SharedNormal shared = firing.shared_normal(draw);
    return stream.at(kernels::Purpose::kDraw, 0, shared.address, firings).normal(shared.place);
  };
  switch (firing.draws[draw].law) {
    case Draw::Law::kNormal: return normal();
    case Draw::Law::kUniform: return attempt(0).uniform(0);
    case Draw::Law::kPoisson: return poisson(arguments[0], normal());
    case Draw::Law::kBinomial: return binomial(arguments[0], arguments[1], normal());
    case Draw::Law::kBeta: break;
  }
  const double a = log_gamma(arguments[0], [&](std::uint32_t n) { return attempt(2 * n); });
  const double b = log_gamma(arguments[1], [&](std::uint32_t n) { return attempt(2 * n + 1); });
  return 1 / (1 + std::exp(b - a));
}

}  // namespace shoal::reference
