#include <fmt/format.h>

#include "host/support/files.hpp"
#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

// Expressions of t that jump, bend or peak between the steps that dt alone would give.

namespace shoal::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(Time, all_platforms());

constexpr const char* kWindows = R"toml(
  parameters = { w = 1e-6, day = 3.3 }
  variables = { narrow = 0, closed = 0, season = 0, stairs = 0, signed = 0, nested = 0, bent = 0 }
  run = { t_end = 10, dt = 2.5, save_every = 10, paths = 1 }
  [equations]
  dnarrow = "if(mod(t, 1.25) < w, 1/w, 0)*dt"
  dclosed = "(t <= day)*dt"
  dseason = "(cos(2*pi*t) > 0.5)*dt"
  dstairs = "floor(t^2/30)*dt"
  dsigned = "sign(t - day)*dt"
  dnested = "(mod(floor(t), 3) == 1 and mod(t, 1) > 0.9)*dt"
  dbent = "(max(t - day, 0) + abs(mod(t, 2) - 1))*dt")toml";

TEST_P(Time, StepsEndAtEveryJumpAndKink) {
  for (const Scheme scheme : {Scheme::kHeun, Scheme::kEuler}) {
    const Result result = run(kWindows, {.scheme = scheme});
    const At end(result);
    const double tolerance = std::max(10 * rounding(), 1e-7);
    EXPECT_NEAR(end.value("narrow"), 8, tolerance);
    EXPECT_NEAR(end.value("closed"), 3.3, tolerance);
    EXPECT_NEAR(end.value("season"), 10. / 3, tolerance);
    EXPECT_NEAR(end.value("stairs"), 30 - std::sqrt(30) - std::sqrt(60) - std::sqrt(90), tolerance);
    EXPECT_NEAR(end.value("signed"), 6.7 - 3.3, tolerance);
    EXPECT_NEAR(end.value("nested"), 0.3, tolerance);
    if (scheme == Scheme::kEuler) continue;
    EXPECT_NEAR(end.value("bent"), 6.7 * 6.7 / 2 + 5, tolerance);
  }
}

TEST_P(Time, EachPointOfAScanHasItsOwnJumps) {
  PilotedSimulator simulator(parse_model(kWindows), here());
  const std::vector<Result> results =
      simulator.run({simulator.plan({{"day", 0.123}}), simulator.plan({{"day", 7.77}})}, {});
  EXPECT_NEAR(At(results[0]).value("closed"), 0.123, 10 * rounding());
  EXPECT_NEAR(At(results[1]).value("closed"), 7.77, 10 * rounding());
}

TEST_P(Time, ConditionsOnTimeFireExactly) {
  const Result result = run(R"toml(
    variables = { once = 0, tenths = 0, windows = 0, crests = 0, late = 0, first = 0, x = 0 }
    equations = { dx = "dt" }
    extinction = { instant = "t == 1.7 and x > 1", window = "mod(t, 2) > 1.999 and x > 2.5" }
    run = { t_end = 4.05, dt = 1, save_every = 10, paths = 1 }
    impulse = [
      { when = "t == 1.3", set.once = "once + t" },
      { when = "mod(t, 0.1) == 0", set.tenths = "tenths + 1" },
      { when = "0.2 < mod(t, 1) < 0.2001", set.windows = "windows + t" },
      { when = "sin(pi*t) == 1", set.crests = "crests + 1" },
      { when = "mod(t, 1) == 0 and x > 2.5", set.late = "late + t" },
      { when = "t == 0", set.first = "first + 1" }])toml");
  const At end(result);
  EXPECT_NEAR(end.value("once"), 1.3, rounding());
  EXPECT_EQ(end.value("tenths"), 41);
  EXPECT_NEAR(end.value("windows"), 6.8, 10 * rounding());
  EXPECT_EQ(end.value("crests"), 2);
  EXPECT_NEAR(end.value("late"), 7, rounding());
  EXPECT_EQ(end.value("first"), 1);
  EXPECT_NEAR(result.extinction_named("instant").median_time(), 1.7, 1e-6);
  EXPECT_NEAR(result.extinction_named("window").median_time(), 3.999, 1e-6);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST_P(Time, AnExtinctionOnStepDataIsTimedAtItsRow) {
  const TemporaryFolder folder;
  write_file(folder.path() / "level.csv", "t,level\n0,1\n3,9\n4,1\n8,1\n");
  const Result result = run(parse_model(R"toml(
    data.level = { file = "level.csv", time = "t", value = "level", interpolation = "step" }
    variables = { x = 5 }
    equations = { dx = "0.01*dt" }
    observe = { nearest = "lowest(x - level)" }
    extinction = { under = "x < level", late = "t > 5.5 and x > 5" }
    run = { t_end = 8, dt = 2, save_every = 8, paths = 1 })toml",
                                        folder.path() / "m.toml"));
  EXPECT_NEAR(result.extinction_named("under").median_time(), 3, 1e-6);
  EXPECT_NEAR(result.extinction_named("late").median_time(), 5.5, 1e-6);
  EXPECT_NEAR(At(result).value("nearest"), 5.03 - 9, 1e-5);
}

TEST_P(Time, ANarrowPulseIsResolved) {
  const Result result = run(R"toml(
    parameters = { w = 1e-4, size = 2 }
    populations = { N = 1 }
    variables = { bell = 0, ramp = 0, yearly = 0 }
    run = { t_end = 4, dt = 0.02, save_every = 4, paths = 1 }
    [equations]
    dbell = "exp(-((t - 1.2345)/w)^2)/w*dt"
    dN = "-size*exp(-((t - 0.777)/w)^2)/w*N*dt"
    dramp = "tanh((t - 3.0123)/w)*dt"
    dyearly = "size*exp(-1e6*sin(pi*(t - 0.313))^2)*dt")toml");
  const double root_of_pi = std::sqrt(std::numbers::pi);
  EXPECT_NEAR(At(result).value("bell"), root_of_pi, 1e-3);
  EXPECT_NEAR(std::log(At(result).value("N")), -2 * root_of_pi, 2e-3);
  EXPECT_NEAR(At(result).value("ramp"), 4 - 2 * 3.0123, 1e-5);
  EXPECT_NEAR(At(result).value("yearly"), 8e-3 / root_of_pi, 4e-6);
  EXPECT_THAT(result.warnings, IsEmpty());
}

std::vector<std::string> warnings_with(const std::string& line, const std::string& drift = "1") {
  return simulate(parse_model(fmt::format(R"toml(
    populations = {{ x = 1, y = 1 }}
    variables = {{ next = 2 }}
    equations = {{ dx = "({})*dt", dy = "-dt*(y > 0)", dnext = "0*dt" }}
    run = {{ t_end = 3 }}
    {})toml",
                                          drift, line)),
                  {.backend = BackendChoice::kReference})
      .warnings;
}

TEST(TimeWarnings, AnEqualityThatCannotBeLocatedRunsAndGivesARemedy) {
  for (const char* condition : {"x == 2.5", "t == next", "t == 0.7*k"})
    EXPECT_THAT(warnings_with(fmt::format(
                    "impulse = [{{ when = '{}', counter = 'k', set.x = '0' }}]", condition)),
                ElementsAre(HasSubstr("Write >= or <= instead")))
        << condition;
  EXPECT_THAT(warnings_with("", "100*(t == 2)"), ElementsAre(HasSubstr("use an [[impulse]]")));
  for (const char* condition : {"y == 0", "floor(x) == 2", "t == 2"})
    EXPECT_THAT(warnings_with(fmt::format("extinction.e = '{}'", condition)), IsEmpty())
        << condition;
}

TEST(TimeWarnings, JumpsThatAreTooManyAreWarnedOf) {
  EXPECT_THAT(warnings_with("", "mod(t, 1e-7) < 5e-8"), Contains(HasSubstr("jumps too often")));
}

}  // namespace
}  // namespace shoal::testing
