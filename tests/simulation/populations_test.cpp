#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Populations, all_platforms());

constexpr const char* kFading = R"toml(
  parameters = { rate = -690 }
  populations = { x = 1, y = 3 }
  variables = { ratio = 0, share = 0 }
  noise = { B = { kind = "wiener" } }
  observe = { depth = "ln(x)", quotient = "y/x", present = "x > 0", least = "lowest(x)", total = "ln(x + y)" }
  extinction = { tiny = "x < 1e-200", none = "x <= 0", overtaken = "y <= 2*x" }
  run = { t_end = 1, dt = 0.125, save_every = 1, paths = 20_000 }
  [equations]
  dx = "rate*x*dt + 0.1*x*dB"
  dy = "rate*y*dt + 0.1*y*dB"
  dratio = "y/x*dt"
  dshare = "(2*y - 3*x)/(x + y)*dt")toml";

TEST_P(Populations, KeepTheirStatisticsAtTheEndsOfTheRangeOfDoubles) {
  for (const double rate : {-690.0, 690.0}) {
    const Result result = run(kFading, {.set = {{"rate", rate}}});
    const SeriesResult& x = result.series_named("x");
    EXPECT_TRUE(agrees({x.mean.back() / std::exp(rate), x.mean_se.back() / std::exp(rate)}, 1));
    // A lognormal's skewness is (exp(s^2) + 2) sqrt(exp(s^2) - 1); its error is near sqrt(7/n).
    EXPECT_TRUE(agrees({x.skewness.back(), std::sqrt(7.0 / static_cast<double>(result.run.paths))},
                       0.301759));
    EXPECT_EQ(result.extinction_named("tiny").probability.back(), rate < 0 ? 1 : 0);
  }
}

TEST_P(Populations, SurviveFarBelowTheSmallestNumber) {
  const Result result = run(kFading, {.set = {{"rate", -2000}}});
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("depth"), -2000.005));
  EXPECT_EQ(end.value("present"), 1);
  EXPECT_NEAR(end.value("total") - end.value("depth"), std::log(4), 100 * rounding());
  EXPECT_EQ(result.extinction_named("overtaken").probability.back(), 0);
  EXPECT_EQ(result.extinction_named("none").probability.back(), 0);
  // Rates see logarithms near 2000 in the run's own precision.
  EXPECT_NEAR(end.value("quotient"), 3, 100 * rounding());
  EXPECT_NEAR(end.value("ratio"), 3, 100 * rounding());
  EXPECT_NEAR(end.value("share"), 0.75, 100 * rounding());
  EXPECT_EQ(result.failed_paths, 0);
}

TEST_P(Populations, ZeroIsLegalAndLasts) {
  const Result result = run(R"toml(
    parameters = { power = 0 }
    populations = { prey = 0, predator = 1, gompertz = 0, counted = 0, stocked = 0, mapped = 0 }
    noise = { B = { kind = "wiener" } }
    impulse = [{ at = [1], set = { stocked = "stocked + 1", mapped = "mapped*exp(1 - ln(mapped))" } }]
    extinction = { gone = "predator == 0" }
    run = { t_end = 2, dt = 0.25, save_every = 1, paths = 100 }
    [equations]
    dprey = "prey*(1 - predator)*dt + prey*dB"
    dpredator = "predator*(1 - predator/prey)*dt"
    dgompertz = "-gompertz*ln(gompertz)*dt"
    dcounted = "counted*ln(10/counted)*dt + sqrt(counted)*dB"
    dstocked = "stocked*prey^power*dt")toml");
  for (const char* name : {"prey", "gompertz", "counted", "mapped"})
    EXPECT_THAT(result.series_named(name).max, Each(0)) << name;
  EXPECT_THAT(result.series_named("predator").max, ElementsAre(1, 0, 0));
  EXPECT_THAT(result.extinction[0].probability, ElementsAre(0, 1, 1));
  EXPECT_NEAR(At(result).value("stocked"), std::numbers::e, 3 * rounding());
  EXPECT_EQ(result.failed_paths, 0);
}

/// A path fails in its first step if the noise is negative, after dying out if it is below -1.
constexpr const char* kFailing = R"toml(
  parameters = { centre = 0 }
  variables = { fine = 0, root = 0 }
  noise = { e = { kind = "ou", tau = 1e30, variance = 1, mean = "centre" } }
  equations = { dfine = "dt", droot = "sqrt(e)*dt" }
  observe = { level = "e", odd = "sqrt(e - 1)" }
  extinction = { early = "e < -1", late = "fine > 0.6" }
  run = { t_start = 5, t_end = 6, dt = 0.25, save_every = 1, paths = 9000 })toml";

TEST_P(Populations, AFailedPathIsLeftOutButStaysInTheDenominator) {
  const Result result = run(kFailing, {.keep = 9000});
  const auto& starts = result.series_named("level").samples;
  const auto is_doomed = [](const auto& path) { return path.front() < 0; };
  const auto doomed = static_cast<std::uint64_t>(std::ranges::count_if(starts, is_doomed));
  EXPECT_EQ(result.failed_paths, doomed);
  EXPECT_TRUE(agrees(At(result).mean("level"), std::sqrt(2 / std::numbers::pi)));
  // The half-normal law's median and its density there, from tests/expected_values/closed_forms.py.
  EXPECT_NEAR(result.series_named("level").quantiles[2].back(), 0.67449,
              4 * 0.5 / 0.6356 / std::sqrt(4500));
  EXPECT_TRUE(At(result).extinct("early", normal_cdf(-1)));

  const ExtinctionResult& late = result.extinction_named("late");
  EXPECT_EQ(late.count.back(), 9000 - doomed);
  EXPECT_LT(late.low.back(), 0.52);
  EXPECT_EQ(late.high.back(), 1);

  const std::string first =
      std::to_string(std::ranges::find_if(starts, is_doomed) - starts.begin());
  EXPECT_THAT(result.warnings,
              ElementsAre(AllOf(HasSubstr("'root'"), HasSubstr("t = 5.25 on path " + first + ".")),
                          HasSubstr("'odd' is not finite")));
  EXPECT_TRUE(std::isnan(At(result).value("odd")));
  EXPECT_TRUE(std::isnan(result.series_named("odd").quantiles[4].back()));
}

TEST_P(Populations, TheRunFailsIfEveryPathDoes) {
  EXPECT_THAT(refusal<RunError>([] { run(kFailing, {.set = {{"centre", -100}}, .paths = 50}); }),
              AllOf(HasSubstr("Every path failed"), HasSubstr("'root'")));
}

TEST_P(Populations, LargeCountsStayWholeAndWarnInSinglePrecision) {
  const Result result = run(R"toml(
    populations = { n = 1_000_000_001 }
    impulse = [{ every = 1, set.n = "n + 2^3" }]
    run = { t_end = 3, save_every = 3, paths = 2 })toml");
  EXPECT_EQ(At(result).value("n"), 1'000'000'017);
  EXPECT_EQ(result.warnings.size(), GetParam().precision == Precision::kSingle ? 1 : 0);
}

}  // namespace
}  // namespace shoal::testing
