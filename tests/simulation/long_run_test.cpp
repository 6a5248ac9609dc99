// Averages after a burn-in, and stationary densities, autocorrelations and spectra, against closed
// forms.

#include <numbers>

#include "host/studies/validation/validation.hpp"
#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(StationaryLaws, all_platforms());

constexpr double kTwoPi = 2 * std::numbers::pi;

/// Every point must lie within five standard errors, which leaves room for thousands of points.
/// Those errors must be below `coarsest` at the first point.
template <class Exact>
void expect_curve(const LongRun::Curve& curve, double coarsest, const Exact& exact) {
  ASSERT_GT(curve.value.size(), 15);
  EXPECT_LT(curve.standard_error[1], coarsest);
  for (std::size_t k = 0; k < curve.value.size(); ++k)
    ASSERT_NEAR(curve.value[k], exact(k), 5 * curve.standard_error[k] + 1e-12) << curve.at[k];
}

/// Compares the middle half of the bins, since the outer ones may be nearly empty.
template <class Cumulative>
void expect_density(const LongRun::Curve& density, const Cumulative& below) {
  const auto& [edges, heights, errors] = density;
  ASSERT_GT(heights.size(), 8);
  for (std::size_t k = heights.size() / 4; k < heights.size() * 3 / 4; ++k)
    ASSERT_TRUE(agrees({heights[k], 1.25 * errors[k]},
                       (below(edges[k + 1]) - below(edges[k])) / (edges[k + 1] - edges[k])))
        << edges[k];
}

Result sampled_on_cpu(const std::string& text, RunOptions options) {
  options.backend = BackendChoice::kCpu;
  return simulate(parse_model(text), std::move(options));
}

constexpr const char* kYearlyMemory = R"toml(
  parameters = { a = 0.6 }
  variables.x = 5
  impulse = [{ every = 1, set.x = "a*x + normal(0, 1)" }]
  observe = { late = "average(x^2, 100)", slope = "average(t, 100.3)" }
  run = { t_end = 300, dt = 1, save_every = 50 })toml";

TEST_P(StationaryLaws, OfAYearlyMapAreSampledOnceAYear) {
  const Result result = run_exactly(parse_model(kYearlyMemory), {.paths = 256, .long_run = "x"});
  EXPECT_THAT(result.warnings, IsEmpty());
  const LongRun& found = result.long_run.at(0);
  EXPECT_EQ(found.interval, 1);
  EXPECT_EQ(found.spectrum.at.back(), 0.5);
  expect_curve(found.autocorrelation, 0.01, [](std::size_t k) { return std::pow(0.6, k); });
  expect_curve(found.spectrum, 1, [&](std::size_t k) {
    return 2 / (1 + 0.36 - 1.2 * std::cos(kTwoPi * found.spectrum.at[k]));
  });

  EXPECT_TRUE(std::isnan(At(result, 50).value("late")));
  EXPECT_TRUE(agrees(At(result).mean("late"), 1 / (1 - 0.36)));
  EXPECT_NEAR(At(result).value("slope"), (100.3 + 300) / 2, 200 * rounding());
}

TEST(Stationary, OrnsteinUhlenbeckNoiseAndANoisyOscillatorHaveTheirSpectra) {
  const Result result = sampled_on_cpu(R"toml(
    variables = { x = 0, v = 0 }
    noise = { e = { kind = "ou", tau = 2, variance = 0.5 }, B.kind = "wiener" }
    equations = { dx = "v*dt", dv = "(-0.4*v - 4*x)*dt + dB" }
    observe.weather = "e"
    run.t_end = 400)toml",
                                       {.paths = 400, .long_run = "weather, x", .burn_in = 40});
  EXPECT_THAT(result.warnings, IsEmpty());
  const LongRun& noise = result.long_run.at(0);
  EXPECT_GT(kTwoPi * noise.spectrum.at.back() * 2, 5);
  expect_curve(noise.spectrum, 0.25, [&](std::size_t k) {
    return 4 * 0.5 * 2 / (1 + std::pow(kTwoPi * noise.spectrum.at[k] * 2, 2));
  });
  expect_curve(noise.autocorrelation, 0.001,
               [&](std::size_t k) { return std::exp(-noise.autocorrelation.at[k] / 2); });
  expect_density(noise.density, [](double x) { return normal_cdf(x / std::sqrt(0.5)); });

  const LongRun& cycle = result.long_run.at(1);
  EXPECT_GT(kTwoPi * cycle.spectrum.at.back(), 6);
  expect_curve(cycle.spectrum, 0.01, [&](std::size_t k) {
    const double square = std::pow(kTwoPi * cycle.spectrum.at[k], 2);
    return 2 / (std::pow(4 - square, 2) + 0.16 * square);
  });
}

TEST(Stationary, CountsGetABinForEachNumber) {
  const Result result = sampled_on_cpu(R"toml(
    populations.n = 0
    impulse = [{ rate = "8", set.n = "n + 1" }, { rate = "n", set.n = "n - 1" }]
    run.t_end = 100)toml",
                                       {.paths = 200, .long_run = "n"});
  const LongRun& found = result.long_run.at(0);
  EXPECT_EQ(found.density.at.front(), -0.5);
  expect_density(found.density, [](double x) {
    double sum = 0;
    for (int k = 0; k < x; ++k) sum += std::exp(k * std::log(8) - 8 - std::lgamma(k + 1));
    return sum;
  });
  EXPECT_TRUE(agrees({found.mean, found.mean_se}, 8));
}

TEST(Stationary, IsDoubtedWhereTheSeriesHasNotSettled) {
  const auto warnings = [](double a) {
    return sampled_on_cpu(kYearlyMemory, {.set = {{"a", a}}, .paths = 256, .long_run = "x"})
        .warnings;
  };
  EXPECT_THAT(warnings(1), Contains(HasSubstr("'x' is not stationary: its variance")));
  EXPECT_THAT(warnings(0.95), Contains(HasSubstr("the spectrum is blurred")));
}

TEST(Stationary, HasTheSameBitsOnAnyNumberOfThreads) {
  const auto power = [](unsigned threads) {
    return sampled_on_cpu(kYearlyMemory, {.paths = 3000, .long_run = "x", .threads = threads})
        .long_run.at(0)
        .spectrum.value;
  };
  EXPECT_EQ(power(1), power(3));
}

TEST(Stationary, AnAverageWithABurnInPassesValidation) {
  EXPECT_TRUE(validate(parse_model(kYearlyMemory), {.paths = 200, .backend = BackendChoice::kCpu})
                  .passed());
}

TEST(Stationary, RefusesWhatItCannotSample) {
  const auto refused = [](const RunOptions& options) {
    return refusal([&] { sampled_on_cpu(kYearlyMemory, options); });
  };
  EXPECT_THAT(refused({.long_run = "x,lat"}), HasSubstr("Did you mean 'late'"));
  EXPECT_THAT(refused({.long_run = " "}), HasSubstr("it names 0 series"));
  EXPECT_THAT(refused({.burn_in = 10}), HasSubstr("Add --long-run"));
  EXPECT_THAT(refused({.long_run = "x", .burn_in = 300}), HasSubstr("--burn-in: the value 300"));
  EXPECT_THAT(refusal([] { parse_model("variables.x = 1\nobserve.m = 'average(x, x)'"); }),
              HasSubstr("must be known before the run starts"));
  EXPECT_THAT(sampled_on_cpu(kYearlyMemory, {.paths = 1, .t_end = 10, .long_run = "x"}).warnings,
              ::testing::IsSupersetOf(
                  {HasSubstr("after the run has ended"), HasSubstr("fewer than 8 periods")}));
}

}  // namespace
}  // namespace shoal::testing
