#include "tests/support/backend_suite.hpp"
#include "tests/support/grizzlies.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Extinction, all_platforms());

constexpr const char* kBrownian = R"toml(
  parameters = { minus = -2 }
  variables = { X = 1 }
  noise = { W = { kind = "wiener" } }
  equations = { dX = "dW" }
  observe = { low = "lowest(X)", high = "highest(X)", touched = "lowest(X) <= 0", flipped = "highest(minus*X)" }
  run = { t_end = 1, save_every = 1, paths = 200_000 }
  [extinction]
  plain = "X <= 0"
  mirrored = "0 > X"
  negated = "not (X > 0)"
  scaled = "minus*X + 1 >= 1 + X"
  above = "X >= 2"
  sloped = "X <= t/2"
  never = "X < -100")toml";

TEST_P(Extinction, TheBridgeIsExactAtAnyStepHoweverTheLevelIsWritten) {
  for (const double dt : {1.0, 0.3, 0.01}) {
    const Result result = run(kBrownian, {.dt = dt});
    const At end(result);
    // 2 Phi(-1), from tests/expected_values/closed_forms.py.
    EXPECT_TRUE(end.extinct("plain", 0.317311)) << dt;
    EXPECT_TRUE(end.extinct("above", 0.317311)) << dt;
    EXPECT_TRUE(end.extinct("sloped", passage_probability(-0.5, 1, 1, 1))) << dt;
    for (const char* name : {"mirrored", "negated", "scaled"})
      EXPECT_EQ(result.extinction_named(name).count, result.extinction_named("plain").count)
          << name;
  }
}

TEST_P(Extinction, LowestAndHighestTakeInWhatHappensBetweenSteps) {
  for (const double dt : {1.0, 0.1}) {
    const Result result = run(kBrownian, {.dt = dt});
    const At end(result);
    const double mean_excursion = std::sqrt(2 / std::numbers::pi);
    EXPECT_TRUE(agrees(end.mean("low"), 1 - mean_excursion));
    EXPECT_TRUE(agrees(end.mean("high"), 1 + mean_excursion));
    EXPECT_TRUE(agrees(end.variance("low"), 1 - 2 / std::numbers::pi));
    EXPECT_NEAR(end.value("flipped"), -2 * end.value("low"), 1e-12);
    // The same draws decide both, so only rounding can tell them apart, on a path or two.
    EXPECT_NEAR(end.value("touched"), result.extinction_named("plain").probability.back(),
                2.5 / static_cast<double>(result.run.paths));
  }
}

TEST_P(Extinction, TheIntervalIsRightWhenNoPathOrEveryPathDies) {
  const Result none = run(kBrownian, {.paths = 1000, .dt = 1});
  const double bound = 1 - std::pow(0.025, 1.0 / 1000);
  EXPECT_EQ(none.extinction_named("never").low.back(), 0);
  EXPECT_NEAR(none.extinction_named("never").high.back(), bound, 1e-12);
  EXPECT_TRUE(std::isnan(none.extinction_named("never").median_time()));

  const Result all = run(kBrownian, {.set = {{"X", 0}}, .paths = 1000, .dt = 1});
  const ExtinctionResult& plain = all.extinction_named("plain");
  EXPECT_EQ(plain.probability.front(), 1);
  EXPECT_NEAR(plain.low.front(), 1 - bound, 1e-12);
  EXPECT_EQ(plain.high.front(), 1);
  EXPECT_EQ(plain.median_time(), 0);
  // A strict comparison does not hold on the level, but the noise leaves it at once.
  EXPECT_THAT(all.extinction_named("mirrored").probability, ::testing::ElementsAre(0, 1));
}

TEST(Comparisons, FailWhereNoDeathOrNoSurvivorWouldPass) {
  const Result result =
      simulate(parse_model(kBrownian),
               {.set = {{"X", 0}}, .paths = 1000, .dt = 1, .backend = BackendChoice::kReference});
  EXPECT_TRUE(At(result).extinct("never", 0));
  EXPECT_FALSE(At(result).extinct("never", 0.01));
  EXPECT_TRUE(At(result).rarely_extinct("never", 0.01));
  EXPECT_FALSE(At(result).rarely_extinct("never", 0.02));
  EXPECT_TRUE(At(result).extinct("plain", 1));
  EXPECT_FALSE(At(result).extinct("plain", 0.99));
  EXPECT_FALSE(agrees({1, 0.3}, 1));
  EXPECT_TRUE(agrees({1, 0.2}, 1));
}

TEST_P(Extinction, TheMedianTimeIsFinerThanTheSavedTimes) {
  const Result result = run(kBrownian, {.dt = 0.05, .t_end = 4, .save_every = 4});
  // Judged by rank: the true distribution at the estimate is one half.
  const double share = passage_probability(0, 1, 1, result.extinction_named("plain").median_time());
  EXPECT_TRUE(agrees({share, 0.5 / std::sqrt(result.run.paths)}, 0.5));
}

TEST_P(Extinction, YellowstoneGrizzlies) {
  // Morris and Doak, Quantitative Conservation Biology (2002).
  const Result result = run(R"toml(
    parameters = { mu = 0.02134, variance = 0.01305 }
    populations = { N = 99 }
    noise = { W = { kind = "wiener" } }
    equations = { dN = "(mu + variance/2)*N*dt + sqrt(variance)*N*dW" }
    extinction = { quasi = "N <= 20", in_logs = "ln(N/20) <= 0", inverse = "1/N^2 >= 1/400", dip = "N <= 80" }
    run = { t_end = 100, dt = 10, save_every = 10, paths = 2_000_000 })toml");
  // From tests/expected_values/closed_forms.py.
  EXPECT_TRUE(At(result, 20).rarely_extinct("quasi", 9.463e-5));
  EXPECT_TRUE(At(result, 50).rarely_extinct("quasi", 0.0018455));
  EXPECT_TRUE(At(result, 100).rarely_extinct("quasi", 0.0041794));
  for (const double years : {20, 50, 100})
    EXPECT_TRUE(At(result, years).extinct("dip", grizzly_risk(80, years))) << years;
  EXPECT_EQ(result.extinction_named("in_logs").count, result.extinction_named("quasi").count);
  EXPECT_EQ(result.extinction_named("inverse").count, result.extinction_named("quasi").count);
}

TEST_P(Extinction, DemographicNoiseStopsAtZero) {
  const Result result = run(R"toml(
    populations = { X = 1 }
    noise = { W = { kind = "wiener" } }
    equations = { dX = "sqrt(2*X)*dW" }
    observe = { at_zero = "X == 0" }
    extinction = { gone = "X <= 0", impossible = "X < 0" }
    run = { t_end = 1, dt = 0.001, save_every = 1, paths = 50_000 })toml");
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("X"), 1));
  EXPECT_TRUE(agrees(end.variance("X"), 2));
  // exp(-1), from tests/expected_values/closed_forms.py.
  EXPECT_TRUE(end.extinct("gone", 0.367879));
  EXPECT_EQ(result.series_named("X").min.back(), 0);
  EXPECT_EQ(result.failed_paths, 0);
  // The noise vanishes at the level, so no bridge may add crossings of its own.
  EXPECT_NEAR(end.value("at_zero"), result.extinction_named("gone").probability.back(), 1e-12);
  EXPECT_EQ(result.extinction_named("impossible").count.back(), 0);
}

TEST_P(Extinction, AbsorptionHoldsAgainstNoiseAndImpulsesAndSpreads) {
  const Result result = run(R"toml(
    variables = { X = 1 }
    populations = { follower = 1, last = 1 }
    noise = { W = { kind = "wiener" } }
    equations = { dX = "dW", dfollower = "0*dt", dlast = "dt" }
    impulse = [{ at = [0.5], set.follower = "1" }]
    observe = { floor = "lowest(X)" }
    run = { t_end = 1, dt = 0.25, save_every = 1, paths = 200_000 }
    [extinction]
    second = { when = "follower + follower^2 < 0.5", absorb = ["last"] }
    first = { when = "X <= 0", absorb = ["X", "follower"] })toml");
  const At end(result);
  const double survivors = 1 - result.extinction_named("first").probability.back();
  // 2 Phi(-1), from tests/expected_values/closed_forms.py.
  EXPECT_TRUE(end.extinct("first", 0.317311));
  // A stopped martingale keeps its mean.
  EXPECT_TRUE(agrees(end.mean("X"), 1));
  EXPECT_NEAR(end.value("follower"), survivors, 1e-12);
  EXPECT_NEAR(end.value("last"), 2 * survivors, 1e-12);
  EXPECT_EQ(result.extinction_named("second").count, result.extinction_named("first").count);
  EXPECT_EQ(result.series_named("floor").min.back(), 0);
}

TEST_P(Extinction, OtherConditionsAreCheckedAtEveryStepAndImpulse) {
  const Result result = run(R"toml(
    variables = { x = 1, y = 0, dip = 1 }
    equations = { dx = "-2*pi*y*dt", dy = "2*pi*x*dt" }
    impulse = [{ at = [0.333], set.dip = "0" }, { at = [0.333], set.dip = "1" }]
    observe = { deepest = "lowest(dip)", diagonal = "highest(x + y)" }
    extinction = { corner = "x < 0 and y < 0", blink = "dip + x*x < 0.5" }
    run = { t_end = 1, dt = 0.001, save_every = 1, paths = 2 })toml");
  EXPECT_NEAR(result.extinction_named("corner").median_time(), 0.5, 0.0011);
  EXPECT_NEAR(result.extinction_named("blink").median_time(), 0.333, 1e-7);
  EXPECT_EQ(At(result).value("deepest"), 0);
  EXPECT_NEAR(At(result).value("diagonal"), std::numbers::sqrt2, 1e-5);
}

TEST_P(Extinction, ACoefficientMayVanishOrChangeSign) {
  const Result result = run(R"toml(
    parameters = { q = 0 }
    populations = { x = 1 }
    variables = { spent = 0 }
    noise = { B.kind = "wiener" }
    equations = { dx = "0.01*x*dB", dspent = "(q*x > 5 or x*(t > 0.5) > 5)*dt" }
    run = { t_end = 1, dt = 0.01, save_every = 1, paths = 100 }
    [extinction]
    idle = "q*x > 10"
    tied = "q*x <= 0"
    turning = "x*cos(7*t) > 5 or t*x < -5"
    reached = "x*cos(7*t) < -0.5")toml");
  EXPECT_EQ(At(result).value("spent"), 0);
  EXPECT_EQ(result.extinction_named("idle").probability.back(), 0);
  EXPECT_EQ(result.extinction_named("tied").probability.front(), 1);
  EXPECT_EQ(result.extinction_named("turning").probability.back(), 0);
  EXPECT_NEAR(result.extinction_named("reached").median_time(), std::acos(-0.5) / 7, 0.001);
}

}  // namespace
}  // namespace shoal::testing
