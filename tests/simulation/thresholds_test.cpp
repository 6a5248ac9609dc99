#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Thresholds, all_platforms());

TEST_P(Thresholds, EachFiresOnceAndOnTime) {
  const std::string text = R"toml(
    variables = { x = 0, a = 0, b = 0, at_a = 0, at_b = 0, late = 0 }
    equations.dx = "dt"
    impulse = [{ when = "x > 0.001", set = { a = "a + 1", at_a = "t" } },
               { when = "x >= 0.002", set = { b = "b + 1", at_b = "x" } },
               { when = "t >= 0.05", set.late = "late + 1" }]
    run = { t_end = 0.1, save_every = 0.05, paths = 3 })toml";
  for (const double dt : {0.001, 0.01}) {
    const Result result = run(text, {.dt = dt});
    const At end(result);
    for (const char* count : {"a", "b", "late"}) EXPECT_EQ(end.value(count), 1) << count << dt;
    EXPECT_NEAR(end.value("at_a"), 0.001, 0.01 * rounding() + 1e-12);
    EXPECT_NEAR(end.value("at_b"), 0.002, 0.01 * rounding() + 1e-12);
    EXPECT_EQ(At(result, 0.05).value("late"), 0) << "saved before it fires";
  }
}

TEST_P(Thresholds, FireAtTheStartAndAfterOtherImpulsesInTheFilesOrder) {
  Model model = parse_model(R"toml(
    variables = { x = 5, order = 0 }
    impulse = [{ at = [0, 1], set = { order = "10*order + 1", x = "x + 5*t" } },
               { when = "x > 4", set = { order = "10*order + 2", x = 0 } },
               { at = [0, 1], set.order = "10*order + 3" },
               { when = "x > 4", set.order = "10*order + 4" }]
    run = { t_end = 1, dt = 1, save_every = 1, paths = 1 })toml");
  EXPECT_EQ(run(model).series_named("order").mean, (std::vector<double>{0, 1234}));
  model.run.record = Record::kAfter;
  EXPECT_EQ(run(model).series_named("order").mean, (std::vector<double>{1234, 12341234}));
}

TEST_P(Thresholds, EndlessFiringFailsThePath) {
  const Model model = parse_model(R"toml(
    parameters = { back = 0 }
    variables = { x = 0.7 }
    equations.dx = "dt"
    impulse = [{ when = "x > 1", set.x = "back" }, { when = "x < 0.5", set.x = 2 }]
    run = { t_end = 1, dt = 0.25, paths = 1 })toml");
  // The two undo each other; or the first leaves the state on its level.
  for (const double back : {0, 1})
    EXPECT_THAT(refusal<RunError>([&] { run(model, {.set = {{"back", back}}}); }),
                HasSubstr("fired without end at t = 0.3 on path 0"));
}

TEST_P(Thresholds, ANoisyStateIsStoppedOnItsLevelAtAnyStep) {
  // Without the resets, X would be the Brownian motion `free`; `n` is the whole part of its
  // maximum.
  const Result result = run(R"toml(
    variables = { X = 0, n = 0, free = 0, other = 0, other_then = 0 }
    noise = { A.kind = "wiener", B.kind = "wiener" }
    equations = { dX = "dt + 0.6*dA + 0.8*dB", dfree = "dt + 0.6*dA + 0.8*dB", dother = "0.8*dA - 0.6*dB" }
    impulse = [{ when = "X >= 1", set = { X = 0, n = "n + 1", other_then = "if(n == 0, other^2 - t, other_then)" } }]
    observe = { lost = "free - n - X", top = "highest(X)" }
    extinction = { once = "n >= 1", thrice = "n >= 3", beyond = "X > 1.001" }
    run = { t_end = 2, dt = 1, save_every = 2, paths = 100_000 })toml");
  const At end(result);
  EXPECT_TRUE(end.extinct("once", passage_probability(-1, 1, 1, 2)));
  EXPECT_TRUE(end.extinct("thrice", passage_probability(-1, 1, 3, 2)));
  const double median = result.extinction_named("once").median_time();
  EXPECT_NEAR(passage_probability(-1, 1, 1, median), 0.5, 4 * 0.5 / std::sqrt(result.run.paths));
  EXPECT_EQ(result.extinction_named("beyond").count.back(), 0);
  EXPECT_NEAR(result.series_named("top").max.back(), 1, 1e-4);
  EXPECT_NEAR(end.value("lost"), 0, 1e-4);
  EXPECT_TRUE(agrees(end.variance("free"), 2));
  EXPECT_TRUE(agrees(end.variance("other"), 2));
  EXPECT_TRUE(agrees(end.mean("other_then"), 0));
}

}  // namespace
}  // namespace shoal::testing
