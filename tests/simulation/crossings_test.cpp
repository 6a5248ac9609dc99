#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

// Conditions on several states, under guards and under fast noise, between steps.

namespace shoal::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Crossings, all_platforms());
// Each path switches thousands of times.
SHOAL_ON_PLATFORMS(FastCrossings, cpu_platforms());

TEST_P(Crossings, ConditionsThatAreLinearInTheCoordinatesAreExactInOneStep) {
  const Result result = run(R"toml(
    parameters = { share = 0.5 }
    populations = { x = 1, y = 1 }
    variables = { u = 1, v = 1, level = "uniform(0.5, 0.500001)", open = "uniform(0, 1) < 0.25" }
    noise = { A.kind = "wiener", B.kind = "wiener" }
    equations = { dx = "0.3*x*dA", dy = "0.2*y*dt + 0.4*y*dB", du = "dA", dv = "0.5*dA + dB" }
    run = { t_end = 1, dt = 1, save_every = 1, paths = 100_000 }
    [extinction]
    outgrown = "x < share*y"
    sum = "u + v < 1 + t/2"
    own_level = "u < level"
    guarded = "open == 1 and u < 0")toml");
  const At end(result);
  EXPECT_TRUE(end.extinct("outgrown", passage_probability(-0.045 - 0.12, 0.25, std::log(2), 1)));
  EXPECT_TRUE(end.extinct("sum", passage_probability(-0.5, 3.25, 1, 1)));
  EXPECT_TRUE(end.extinct("own_level", passage_probability(0, 1, 0.5, 1)));
  EXPECT_TRUE(end.extinct("guarded", passage_probability(0, 1, 1, 1) / 4));
}

TEST_P(Crossings, ImpulsesStopOnGuardedAndCurvedLevels) {
  // The bridge is exact for one level at a time.
  const std::string text = R"toml(
    parameters = { active = 1 }
    variables = { u = 0, v = 0, w = 0, done = 0, at = 0, rungs = 0 }
    noise = { A.kind = "wiener", B.kind = "wiener", C.kind = "wiener" }
    equations = { du = "dA", dv = "dB", dw = "dC" }
    impulse = [{ when = "u + v >= 1 and done == 0 and active == 1", set = { done = "1", at = "u + v" } },
               { when = "w >= k/2 and active == 2", counter = "k", set.rungs = "k" }]
    observe = { second = "rungs >= 2" }
    run = { t_end = 1, dt = 1, save_every = 1, paths = 50_000 })toml";
  const Result result = run(text);
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("done"), passage_probability(0, 2, 1, 1)));
  EXPECT_NEAR(end.value("at"), end.value("done"), 1e-4);
  EXPECT_TRUE(agrees(At(run(text, {.set = {{"active", 2}}})).mean("second"),
                     passage_probability(0, 1, 1, 1)));
}

TEST_P(FastCrossings, ATelegraphNoiseFarFasterThanTheStepIsCorrectedFor) {
  const Result result = run(R"toml(
    variables = { x = 1 }
    noise.e = { kind = "dichotomous", tau = 0.005, amplitude = 10 }
    equations.dx = "(0.5 + e)*dt"
    observe.dipped = "lowest(x) < 0"
    extinction.low = "x < 0"
    run = { t_end = 40, dt = 0.5, save_every = 40, paths = 30_000 })toml");
  // At the speeds m + a and m - a, with k switches in unit time, it ever falls by x with the
  // probability a/(a + m) exp(-2 k m x/(a^2 - m^2)). Under 0.0005 of that comes after t = 40.
  EXPECT_TRUE(At(result).extinct("low", 10 / 10.5 * std::exp(-100 / 99.75)));
  EXPECT_NEAR(At(result).value("dipped"), result.extinction[0].probability.back(), 1e-4);
}

TEST(FastNoise, GetsAStepThatResolvesItWhereNoBridgeApplies) {
  const Model model = parse_model(R"toml(
    variables = { x = 1 }
    noise.e = { kind = "ou", tau = 0.01, variance = 1 }
    equations.dx = "e*dt"
    impulse = [{ when = "x < 0.5", set.x = "1" }]
    run = { t_end = 50, paths = 4 })toml");
  const RunOptions piloted{.pilot = true, .backend = BackendChoice::kReference};
  PilotedSimulator simulator(model, {.dt = 0.05, .backend = BackendChoice::kReference});
  EXPECT_THAT(simulator.run().warnings, Contains(HasSubstr("Use --dt 0.01 or less")));
  EXPECT_LE(simulate(model, piloted).run.timeline.dt, 0.01);
}

}  // namespace
}  // namespace shoal::testing
