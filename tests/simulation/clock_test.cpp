#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Clock, all_platforms());

TEST_P(Clock, RecordChoosesTheSideOfAnImpulse) {
  Model model = parse_model(R"toml(
    populations = { x = 10 }
    impulse = [{ at = [72, 0, 24, 48], set.x = "x + 10" }]
    observe = { peak = "highest(x)" }
    extinction = { full = "x >= 50" }
    run = { t_end = 72, save_every = 24, paths = 3 })toml");
  const Result before = run(model);
  EXPECT_THAT(before.series_named("x").mean, ElementsAre(10, 20, 30, 40));
  EXPECT_THAT(before.series_named("peak").mean, ElementsAre(10, 20, 30, 40));
  EXPECT_THAT(before.extinction[0].probability, ElementsAre(0, 0, 0, 0));

  model.run.record = Record::kAfter;
  const Result after = run(model);
  EXPECT_THAT(after.series_named("x").mean, ElementsAre(20, 30, 40, 50));
  EXPECT_THAT(after.series_named("peak").mean, ElementsAre(20, 30, 40, 50));
  EXPECT_THAT(after.extinction[0].probability, ElementsAre(0, 0, 0, 1));
}

constexpr const char* kEvents = R"toml(
  variables = { fired = 0, last = 0, x = 0, clock = 0, a = 1, b = 2, window = 0 }
  equations = { dx = "dt", dclock = "dt" }
  observe = { now = "t", step = "dt" }
  run = { t_end = 1, save_every = 1, record = "after", paths = 3 }
  [[impulse]]
  every = 0.1
  from = 0
  counter = "k"
  set = { fired = "fired + 1", last = "k + t" }
  [[impulse]]
  at = [0.25]
  set.x = "x/2"
  [[impulse]]  # At one instant with the next, though 3*0.1 is not 0.3.
  at = ["3*0.1"]
  set = { a = "b", b = "a" }
  [[impulse]]
  at = [0.3]
  let.twice = "2*a"
  set.a = "twice + twice"
  [[impulse]]
  every = 0.2
  until = 0.6
  set.window = "window + t")toml";

TEST_P(Clock, StepsLandOnImpulsesAtAnyDt) {
  for (const double dt : {0.001, 0.07, 0.1, 0.3, 5.0}) {
    const Result result = run(kEvents, {.dt = dt});
    const At end(result);
    EXPECT_EQ(result.time.back(), 1);
    EXPECT_EQ(end.value("fired"), 11);
    EXPECT_EQ(end.value("last"), 12);
    EXPECT_EQ(end.value("now"), 1);
    EXPECT_EQ(end.value("step"), dt);
    EXPECT_NEAR(end.value("x"), 0.875, rounding());
    EXPECT_NEAR(end.value("clock"), 1, rounding());
    EXPECT_NEAR(end.value("window"), 0.2 + 0.4 + 0.6, rounding());
  }
}

TEST_P(Clock, AssignmentsAreSimultaneousAndImpulsesKeepTheFilesOrder) {
  const Result result = run(kEvents);
  EXPECT_EQ(At(result).value("a"), 8);
  EXPECT_EQ(At(result).value("b"), 1);
}

TEST_P(Clock, AMillionTinyStepsAddUp) {
  const Result result = run(R"toml(
    variables = { x = 1 }
    equations = { dx = "1e-5*dt" }
    run = { t_end = 1000, dt = 0.001, save_every = 1000, paths = 1 })toml");
  EXPECT_NEAR(At(result).value("x"), 1.01, 1e-8);
}

TEST_P(Clock, CoefficientsFollowTimeFarFromZero) {
  const Result result = run(R"toml(
    variables = { wave = 0, ramp = 0 }
    equations = { dwave = "cos(2*pi*t)*dt", dramp = "(t >= 2000.125)*dt" }
    observe = { area = "integral(t - 2000)", typical = "average(ramp + 1)" }
    extinction = { late = "ramp > 0.0625" }
    run = { t_start = 2000, t_end = 2000.25, dt = 0.001, save_every = 0.125, paths = 2 })toml");
  const At end(result);
  // The midpoint rule's error is (2 pi h)^2 / 24 of the integral.
  EXPECT_NEAR(end.value("wave"), 1 / (2 * std::numbers::pi), 3e-7);
  EXPECT_NEAR(end.value("ramp"), 0.125, 1e-7);
  EXPECT_NEAR(end.value("area"), 0.03125, 1e-7);
  EXPECT_NEAR(end.value("typical"), 1.03125, 1e-6);
  EXPECT_EQ(At(result, 2000).value("typical"), 1);
  EXPECT_NEAR(result.extinction[0].median_time(), 2000.1875, 1e-6);
}

TEST_P(Clock, AnImpulseLeavesAPopulationAtZeroAndIsCounted) {
  const Result result = run(R"toml(
    populations = { count = 5, grown = 1, scaled = 1 }
    equations = { dgrown = "grown*dt", dscaled = "scaled*dt" }
    impulse = [{ every = 1, set = { count = "count - 2", grown = "grown - 100", scaled = "-scaled" } }]
    run = { t_end = 4, save_every = 1, record = "after", paths = 10 })toml");
  EXPECT_THAT(result.series_named("count").mean, ElementsAre(5, 3, 1, 0, 0));
  EXPECT_THAT(result.series_named("grown").mean, ElementsAre(1, 0, 0, 0, 0));
  EXPECT_THAT(result.series_named("scaled").mean, ElementsAre(1, 0, 0, 0, 0));
  EXPECT_EQ(result.clipped_impulses, 10 * (2 + 4 + 1));
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("70 times")));
}

}  // namespace
}  // namespace shoal::testing
