#include "analysis/numerics/intervals.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "kernels/reduce/statistics.hpp"

namespace shoal::testing {
namespace {

TEST(BinomialInterval, MatchesSciPy) {
  // Quantiles of the beta law, from tests/expected_values/closed_forms.py.
  EXPECT_NEAR(binomial_interval(3, 20).low, 0.03207093718546, 1e-12);
  EXPECT_NEAR(binomial_interval(3, 20).high, 0.3789268265453, 1e-12);
  EXPECT_NEAR(binomial_interval(150'000, 1'000'000).low, 0.149300667252, 1e-8);
  EXPECT_NEAR(binomial_interval(150'000, 1'000'000).high, 0.1507013606796, 1e-8);
}

TEST(BinomialInterval, HandlesCountsBeyond32Bits) {
  constexpr std::uint64_t kTrials = 1'000'000'000'000;
  EXPECT_NEAR(binomial_interval(0, kTrials).high * 1e12, -std::log(0.025), 1e-6);
  EXPECT_NEAR(binomial_interval(kTrials / 2, kTrials).high, 0.5 + 1.959964 * 0.5e-6, 1e-11);
}

TEST(BinomialInterval, CoversAtLeastNinetyFivePercent) {
  constexpr int kTrials = 40;
  for (const double p : {0.001, 0.05, 0.3, 0.5, 0.97}) {
    double coverage = 0;
    double mass = std::pow(1 - p, kTrials);
    for (int k = 0; k <= kTrials; mass *= p / (1 - p) * (kTrials - k) / (k + 1), ++k)
      if (const Interval interval = binomial_interval(k, kTrials);
          interval.low <= p && p <= interval.high)
        coverage += mass;
    EXPECT_GE(coverage, 0.95) << p;
  }
}

TEST(Moments, MergeWithCountsBeyond32Bits) {
  // Three parts of 0 and one of 1 are a Bernoulli variable with p = 1/4.
  constexpr kernels::U64 kPart = kernels::U64{1} << 40;
  const kernels::Moments all =
      merge(kernels::Moments{3 * kPart, 0, 0, 0}, kernels::Moments{kPart, 1, 1, 1});
  const auto n = static_cast<double>(all.count);
  EXPECT_EQ(all.count, 4 * kPart);
  EXPECT_EQ(all.mean, 0.25);
  EXPECT_DOUBLE_EQ(all.m2 * all.unit() * all.unit() / n, 3. / 16);
  EXPECT_DOUBLE_EQ(n * all.m4 / (all.m2 * all.m2), 7. / 3);
}

}  // namespace
}  // namespace shoal::testing
