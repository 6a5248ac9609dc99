#include "kernels/random/counts.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <gtest/gtest.h>

#include <numbers>
#include <random>

// A count is right if the distribution function passes the draw's level there.

namespace shoal::kernels {
namespace {

template <class Quantile, class Distribution>
void expect_inverse(const Quantile& quantile, const Distribution& at_most) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> anywhere(-6, 6);
  for (int i = 0; i < 1000; ++i) {
    const double normal = anywhere(generator);
    const double level = std::erfc(-normal / std::numbers::sqrt2) / 2;
    const double count = quantile(normal);
    ASSERT_GE(at_most(count), level * (1 - 1e-12)) << normal;
    ASSERT_LT(count > 0 ? at_most(count - 1) : 0, level * (1 + 1e-12)) << normal;
  }
}

TEST(Counts, PoissonInvertsItsDistribution) {
  for (const double mean : {1e-3, 0.5, 9.9, 10.1, 14.0, 37.0, 130.0, 1e4, 1e8}) {
    SCOPED_TRACE(mean);
    expect_inverse([&](double normal) { return poisson_quantile(mean, normal); },
                   [&](double k) { return boost::math::gamma_q(k + 1, mean); });
  }
}

TEST(Counts, BinomialInvertsItsDistribution) {
  for (const auto& [n, p] : {std::pair{1.0, 0.3},
                             {41, 0.5},
                             {60, 0.75},
                             {1e3, 1e-6},
                             {1e3, 0.985},
                             {400, 0.5},
                             {1e9, 2e-8},
                             {1e6, 0.999999},
                             {1e9, 0.1}}) {
    SCOPED_TRACE(n);
    const double trials = n;
    const double chance = p;
    expect_inverse(
        [&](double normal) { return binomial_quantile(trials, chance, normal); },
        [&](double k) { return k >= trials ? 1 : boost::math::ibetac(k + 1, trials - k, chance); });
  }
}

TEST(Counts, CertainCases) {
  EXPECT_EQ(poisson_quantile(0, 6), 0);
  EXPECT_EQ(binomial_quantile(7, 1, -6), 7);
  EXPECT_EQ(binomial_quantile(7, 0, 6), 0);
  EXPECT_NEAR(poisson_quantile(1e30, 1), 1e30 + 1e15, 2e14);
}

}  // namespace
}  // namespace shoal::kernels
