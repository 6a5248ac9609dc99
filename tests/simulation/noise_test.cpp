#include <fmt/format.h>

#include <set>

#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(Noise, all_platforms());

constexpr const char* kWhite = R"toml(
  populations = { G = 1 }
  variables = { X = 0, Y = 0, Twin = 0, Mixed = 0, Far = 1e6 }
  noise = { W1 = { kind = "wiener" }, W2 = { kind = "wiener" }, W3 = { kind = "wiener" } }
  observe = { apart = "X - Y", shared = "X - Twin", correlated = "X - Mixed" }
  run = { t_end = 1, dt = 0.05, save_every = 1, paths = 400_000 }
  [equations]
  dG = "G*dW3"
  dX = "dW1"
  dY = "dW2"
  dTwin = "dW1"
  dMixed = "0.5*dW1 + sqrt(0.75)*dW2"
  dFar = "dW2")toml";

TEST_P(Noise, WhiteNoiseIsItosAndMayBeSharedOrMixed) {
  const Result result = run(kWhite);
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("G"), 1));
  // The median is exp(-1/2), from tests/expected_values/closed_forms.py.
  // The error of a median is 1/(2 f sqrt(n)), where f is the density.
  const double density = 1 / (0.606531 * std::sqrt(2 * std::numbers::pi));
  EXPECT_TRUE(agrees(
      {result.series_named("G").quantiles[2].back(), 0.5 / density / std::sqrt(result.run.paths)},
      0.606531));
  EXPECT_TRUE(agrees(end.variance("apart"), 2));
  EXPECT_TRUE(agrees(end.variance("correlated"), 1));
  EXPECT_EQ(end.variance("shared").value, 0);
  EXPECT_TRUE(agrees(end.variance("Far"), 1));
  EXPECT_NEAR(end.variance("Far").value, end.variance("Y").value, 1e-5);
}

TEST_P(Noise, NoPathRepeatsWithinARunOrAtTheNextSeed) {
  std::set<std::pair<double, double>> ends;
  for (const std::uint64_t seed : {7, 8}) {
    const Result result = run(kWhite, {.paths = 2000, .seed = seed, .keep = 2000});
    for (std::size_t path = 0; path < 2000; ++path)
      ends.emplace(result.series_named("X").samples[path].back(),
                   result.series_named("Y").samples[path].back());
  }
  EXPECT_EQ(ends.size(), 4000);
}

/// The variance of the integral over t of a noise whose correlation decays exponentially.
double integral_variance(double variance, double tau, double t) {
  return 2 * variance * tau * (t + tau * std::expm1(-t / tau));
}

constexpr const char* kColoured = R"toml(
  parameters = { tau = 0.1 }
  variables = { U = 0, T = 0, D = 0, u0 = 0, t0 = 0, d0 = 0 }
  equations = { dU = "(u - 3)*dt", dT = "three*dt", dD = "two*dt" }
  impulse = [{ at = [0], set = { u0 = "u", t0 = "three", d0 = "two" } }]
  run = { t_end = 2, dt = 1, save_every = 1, paths = 200_000 }
  [noise]
  u = { kind = "ou", tau = "tau", variance = 2, mean = 3 }
  three = { kind = "trichotomous", tau = "tau", q = 0.25, amplitude = 2 }
  two = { kind = "dichotomous", tau = "tau", amplitude = "sqrt(2)" }
  pinned = { kind = "ou", tau = "tau", variance = 2, initial = 5 }
  [observe]
  ou = "u"
  tri = "three"
  di = "two"
  from_five = "pinned"
  ou_lagged = "(u - 3)*(u0 - 3)"
  tri_lagged = "three*t0"
  di_lagged = "two*d0"
  resting = "three == 0"
  ou_integral = "integral(u - 3)")toml";

TEST_P(Noise, ColouredNoiseHasItsVarianceAndCorrelation) {
  const Result result = run(kColoured, {.dt = 0.03, .t_end = 0.1, .save_every = 0.05});
  for (const double t : {0.0, 0.05, 0.1})
    for (const char* name : {"ou", "tri", "di"})
      EXPECT_TRUE(agrees(At(result, t).variance(name), 2)) << name << " at " << t;
  const At end(result);
  for (const char* name : {"ou_lagged", "tri_lagged", "di_lagged"})
    EXPECT_TRUE(agrees(end.mean(name), 2 / std::numbers::e)) << name;
  EXPECT_TRUE(agrees(end.mean("ou"), 3));
  EXPECT_TRUE(agrees(end.mean("resting"), 0.5));
  EXPECT_EQ(At(result, 0).value("from_five"), 5);
  EXPECT_TRUE(agrees(end.mean("from_five"), 5 / std::numbers::e));
  EXPECT_TRUE(agrees(end.variance("from_five"), 2 * (1 - std::exp(-2))));
}

TEST_P(Noise, ColouredNoiseIntegratesExactlyAtAnyStep) {
  for (const double tau : {0.1, 1.0, 100.0, 1e12}) {
    const Result result = run(kColoured, {.set = {{"tau", tau}}});
    const double expected = tau == 1e12 ? 2 * 2 * 2 : integral_variance(2, tau, 2);
    for (const char* name : {"U", "T", "D", "ou_integral"})
      EXPECT_TRUE(agrees(At(result).variance(name), expected)) << name << " with tau " << tau;
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

TEST_P(Noise, StepsAreCutWhereSwitchingNoiseEntersNonlinearly) {
  // The square is 4 or 0 with equal chances, and keeps the noise's correlation time.
  const Result result = run(R"toml(
    variables = { S = 0, V = 0, W = 0 }
    noise = { e = { kind = "trichotomous", tau = 0.2, q = 0.25, amplitude = 2 }, B = { kind = "wiener" } }
    equations = { dS = "e^2*dt", dV = "e*dB", dW = "dB" }
    extinction = { low = "W <= -1" }
    run = { t_end = 1, dt = 1, save_every = 1, paths = 200_000 })toml");
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("S"), 2));
  EXPECT_TRUE(agrees(end.variance("S"), integral_variance(4, 0.2, 1)));
  EXPECT_TRUE(agrees(end.variance("V"), 2));
  EXPECT_TRUE(agrees(end.variance("W"), 1));
  EXPECT_TRUE(end.extinct("low", 2 * normal_cdf(-1)));
}

TEST_P(Noise, NonlinearOuNoiseWarnsOfLongSteps) {
  const std::string text = R"toml(
    variables = { S = 0 }
    noise = { e = { kind = "ou", tau = 1, variance = 0.5 } }
    equations = { dS = "exp(e)*dt" }
    run = { t_end = 2, save_every = 2, paths = 100_000 })toml";
  const Result fine = run(text, {.dt = 0.25});
  EXPECT_TRUE(agrees(At(fine).mean("S"), 2 * std::exp(0.25)));
  EXPECT_THAT(fine.warnings, IsEmpty());
  EXPECT_THAT(run(text, {.dt = 0.5}).warnings, ::testing::ElementsAre(HasSubstr("--dt 0.25")));
}

TEST_P(Noise, FiftyStatesAndFiftyNoises) {
  // Each state shares one noise with the next: Var = 2t, and Cov = t between neighbours.
  constexpr int kCount = 50;
  std::string text = "run = { t_end = 1, dt = 0.5, save_every = 1, paths = 1500 }\n";
  for (int i = 0; i < kCount; ++i)
    text += fmt::format(
        "variables.x{0} = {0}\nnoise.B{0} = {{ kind = 'wiener' }}\nequations.dx{0} = 'dt + dB{0} + "
        "dB{1}'\n",
        i, (i + 1) % kCount);
  const Result result = run_exactly(parse_model(text));
  for (int i = 0; i < kCount; ++i) {
    EXPECT_TRUE(agrees(At(result).mean(fmt::format("x{}", i)), i + 1));
    EXPECT_TRUE(agrees(At(result).variance(fmt::format("x{}", i)), 2));
    EXPECT_TRUE(agrees({result.covariance(i, (i + 1) % kCount).back(), std::sqrt(5.0 / 1500)}, 1));
    EXPECT_TRUE(agrees({result.covariance(i, (i + 7) % kCount).back(), std::sqrt(4.0 / 1500)}, 0));
  }
}

}  // namespace
}  // namespace shoal::testing
