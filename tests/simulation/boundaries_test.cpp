#include <fmt/format.h>

#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

// What happens where a population is 0, and at [bounds].

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(Boundaries, all_platforms());

/// Juveniles are moved on at a fixed rate while there are any, and so are those that arrive.
constexpr const char* kQuotas = R"toml(
  parameters = { births = 10, first = 15, second = 100, guarded = 1 }
  populations = { out = 0, held = 0, young = 20 }
  define = { caught = "if(young > 0 or guarded == 0, first, 0)", moved = "second*(held > 0)" }
  equations = { dyoung = "(births - caught)*dt", dheld = "(caught - moved)*dt", dout = "moved*dt" }
  observe = { total = "young + held + out", catch = "integral(caught)" }
  run = { t_end = 10, dt = 0.7, save_every = 10, paths = 1 })toml";

TEST_P(Boundaries, APopulationThatSlidesAlongZeroPassesOnWhatItReceives) {
  for (const Scheme scheme : {Scheme::kHeun, Scheme::kEuler}) {
    const Result result = run(kQuotas, {.scheme = scheme});
    const At end(result);
    EXPECT_EQ(end.value("young"), 0);
    EXPECT_NEAR(end.value("total"), 120, 500 * rounding());
    EXPECT_NEAR(end.value("out"), 120, 500 * rounding());
    EXPECT_NEAR(end.value("catch"), 120, 500 * rounding());
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

TEST_P(Boundaries, WhatTheEquationsTakeFromNobodyIsReported) {
  // The stock lasts until t = 4, and then falls short by 5 in each unit of time.
  const Result result = run(kQuotas, {.set = {{"guarded", 0}}});
  EXPECT_NEAR(result.made_up(), 30, 500 * rounding());
  EXPECT_THAT(result.warnings, ElementsAre(AllOf(HasSubstr("'young'"), HasSubstr("made up 30 "))));
}

TEST_P(Boundaries, DemographicNoiseHasItsMomentsAndKeepsTotalsAtZero) {
  const Result result = run(R"toml(
    populations = { rebounds = 1, dies = 1, here = 1.8, there = 0.2, sink = 0 }
    noise = { A.kind = "wiener", B.kind = "wiener", C.kind = "wiener" }
    observe = { total = "here + there" }
    extinction = { gone = "dies <= 0" }
    run = { t_end = 4, dt = 0.05, save_every = 4, paths = 200_000 }
    [equations]
    drebounds = "(0.1 - rebounds)*dt + sqrt(rebounds)*dA"
    ddies = "sqrt(dies)*dB"
    dsink = "-sqrt(dies)*dB"
    dhere = "(0.2*there - 0.1*here)*dt - sqrt(here*there)*dC"
    dthere = "(0.1*here - 0.2*there)*dt + sqrt(here*there)*dC")toml");
  const At end(result);
  const double kept = std::exp(-4);
  EXPECT_TRUE(agrees(end.mean("rebounds"), 0.1 + 0.9 * kept));
  EXPECT_TRUE(agrees(end.variance("rebounds"), kept * (1 - kept) + 0.05 * std::pow(1 - kept, 2)));
  EXPECT_TRUE(agrees(end.mean("dies"), 1));
  // Feller's diffusion has died out with the probability exp(-2 x / t), whatever happens to a
  // population that shares its noise.
  EXPECT_TRUE(end.extinct("gone", std::exp(-0.5)));
  EXPECT_THAT(result.warnings, Contains(HasSubstr("take from 'sink'")));
  const SeriesResult& total = result.series_named("total");
  EXPECT_NEAR(total.min.back(), 2, 100 * rounding());
  EXPECT_NEAR(total.max.back(), 2, 100 * rounding());
}

TEST_P(Boundaries, ZeroIsReachedInFiniteTimeAndLimitsThereAreTaken) {
  const Result result = run(R"toml(
    parameters = { p = -0.5 }
    populations = { root = 4, power = 4, S = 0, I = 0, got = 0 }
    observe = { contacts = "S*(I/(S + I))", entropy = "S*ln(S)", share = "I/(S + I)" }
    extinction = { gone = "root <= 0" }
    run = { t_end = 5, dt = 0.01, save_every = 5, paths = 1 }
    [equations]
    droot = "-root^(-0.5)*root*dt"
    dpower = "-power^p*power*dt"
    dS = "-S*I/(S + I)*dt"
    dI = "S*I/(S + I)*dt"
    dgot = "(root^(-0.5)*root + S*I/(S + I))*dt")toml");
  const At end(result);
  EXPECT_EQ(result.failed_paths, 0);
  for (const char* name : {"root", "power", "I", "contacts", "entropy"})
    EXPECT_EQ(end.value(name), 0) << name;
  EXPECT_NEAR(end.value("got"), 4, 100 * rounding());
  EXPECT_NEAR(result.extinction[0].median_time(), 4, 0.03);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("'share' is not finite")));
}

TEST_P(Boundaries, WallsAreExactAtAnyStep) {
  const Result result = run(R"toml(
    parameters = { K = 100.1 }
    variables = { floored = 0, caught = 1 }
    populations = { N = "K", additive = 0 }
    noise = { A.kind = "wiener", B.kind = "wiener", C.kind = "wiener", D.kind = "wiener" }
    equations = { dfloored = "-0.5*dt + dA", dcaught = "-0.5*dt + dB", dN = "0.5*N*dt + N*dC", dadditive = "dD" }
    bounds = { floored.min = 0, caught = { min = 0.1, at_bound = "absorb" }, N.max = "K" }
    observe = { near = "floored < 0.5", resting = "caught == 0.1", depth = "ln(K/N)", top = "highest(N)" }
    extinction = { arrived = "caught <= 0.1", beyond = "caught < 0.1 or N > K" }
    run = { t_end = 1, dt = 1, save_every = 1, paths = 100_000 })toml");
  const At end(result);
  // Reflected from its start, Brownian motion has the law of the free one's maximum.
  EXPECT_TRUE(agrees(end.mean("near"), 1 - passage_probability(0.5, 1, 0.5, 1)));
  for (const char* name : {"depth", "additive"})
    EXPECT_TRUE(agrees(end.mean(name), std::sqrt(2 / std::numbers::pi))) << name;
  const double arrived = passage_probability(-0.5, 1, 0.9, 1);
  EXPECT_TRUE(agrees(end.mean("resting"), arrived));
  EXPECT_NEAR(result.extinction[0].probability.back(), end.value("resting"), 1e-12);
  EXPECT_EQ(result.extinction[1].count.back(), 0);
  EXPECT_NEAR(result.series_named("top").max.back(), 100.1, 100 * rounding());
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("take from 'additive'")));
}

TEST_P(Boundaries, TwoWallsAndImpulsesAreExactAtAnyStep) {
  const Result result = run(R"toml(
    variables = { z = 1, stuck = 0, mapped = 0 }
    noise = { B.kind = "wiener" }
    equations = { dz = "dt + dB", dstuck = "dt" }
    bounds = { z = { min = 0, max = 2 }, stuck = { max = 0.3, at_bound = "absorb" }, mapped.max = 2.5 }
    impulse = [{ every = 2, set = { stuck = "0", mapped = "mapped + 1" } }]
    run = { t_end = 7, dt = 7, save_every = 7, paths = 40_000 })toml");
  // The stationary density is proportional to exp(2 z).
  EXPECT_TRUE(agrees(At(result).mean("z"), 2 / -std::expm1(-4) - 0.5));
  EXPECT_NEAR(At(result).value("stuck"), 0.3, rounding());
  EXPECT_EQ(At(result).value("mapped"), 2.5);
}

std::string with_line(const std::string& line) {
  return R"toml(
    parameters = { K = 100 }
    populations = { N = 50, seen = 0 }
    noise = { B = { kind = "wiener" } }
    equations = { dN = "0.1*N*dt + 0.2*N*dB", dseen = "0*dt" }
    run = { t_end = 1, paths = 1 }
    )toml" +
         line;
}

TEST(Bounds, MistakesAreRefused) {
  for (const auto& [bounds, problem] :
       {std::pair{"M.max = 1", "'M' is not a state"},
        {"N = 100", "bounds are a table"},
        {"N = {}", "gives no bound"},
        {"N.maximum = 100", "max"},
        {"N = { min = 60, max = 40 }", "max is not above min"},
        {"N.max = 'K/4'", "'N' starts at 50, above this bound of 25"},
        {"N.min = -1", "0 or more"},
        {"N.max = 'K + t'", "a bound cannot follow t"},
        {"N = { max = 60, at_bound = 'absorbs' }", "absorb"}}) {
    const std::string text = with_line(fmt::format("[bounds]\n{}", bounds));
    EXPECT_THAT(refusal([&] { PilotedSimulator(parse_model(text), {}).plan(); }),
                HasSubstr(problem))
        << bounds;
  }
}

TEST(Bounds, AnImpulseThatLeavesANoisyStateOnItsLevelPointsToThem) {
  const auto warnings_of = [](const std::string& impulse) {
    const PilotedSimulator simulator(parse_model(with_line("impulse = [{ " + impulse + " }]")), {});
    return simulator.early_warnings(simulator.plan());
  };
  for (const char* impulse : {"when = 'N >= K', set.N = 'K'", "when = 'N > K', set.N = '2*K - N'",
                              "when = 'N < 20', set.seen = 'seen + 1'"})
    EXPECT_THAT(warnings_of(impulse), Contains(HasSubstr("use [bounds]"))) << impulse;
  for (const char* impulse : {"when = 'N >= K', set.N = 'K/2'", "when = 'N >= K', set.seen = '1'",
                              "when = 'N >= K and seen < 3', set.seen = 'seen + 1'"})
    EXPECT_THAT(warnings_of(impulse), IsEmpty()) << impulse;
}

}  // namespace
}  // namespace shoal::testing
