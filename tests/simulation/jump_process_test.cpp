#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

// Models in which only firings change the states, and which so take the loop of events.

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(JumpProcess, all_platforms());
SHOAL_ON_PLATFORMS(ManyEvents, cpu_platforms());
SHOAL_ON_PLATFORMS(LongManyEvents, cpu_platforms());

constexpr const char* kOutbreak = R"toml(
  parameters = { contact = 0.15, recovery = 1 }
  populations = { S = 12, I = 1 }
  impulse = [{ rate = "contact*S*I", set = { S = "S - 1", I = "I + 1" } },
             { rate = "recovery*I", set.I = "I - 1" }]
  observe = { sick_days = "integral(I)", peak = "highest(I)" }
  extinction = { large = "I >= 4", over = "I == 0" }
  run = { t_end = 60, dt = 6, save_every = 30, paths = 100_000 })toml";

struct OutbreakLaw {
  double escaped = 0;  ///< The mean number who are never infected.
  double large = 0;    ///< The chance that four are ill at once.
};

/// By the chain of jumps, from the first event on.
OutbreakLaw outbreak_law(int susceptible, int ill) {
  if (ill == 0 || susceptible == 0) return {1.0 * susceptible, ill >= 4 ? 1.0 : 0.0};
  const double infects = 0.15 * susceptible / (0.15 * susceptible + 1);
  const OutbreakLaw up = outbreak_law(susceptible - 1, ill + 1);
  const OutbreakLaw down = outbreak_law(susceptible, ill - 1);
  return {std::lerp(down.escaped, up.escaped, infects),
          ill >= 4 ? 1 : std::lerp(down.large, up.large, infects)};
}

TEST_P(JumpProcess, AnOutbreakHasTheLawOfItsChain) {
  const OutbreakLaw law = outbreak_law(12, 1);
  const Result result = run(kOutbreak);
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("S"), law.escaped));
  EXPECT_TRUE(end.extinct("large", law.large));
  EXPECT_TRUE(end.extinct("over", 1));
  // Wald's identity: each case is ill for one unit of time on average.
  EXPECT_TRUE(agrees(end.mean("sick_days"), 13 - law.escaped));
  EXPECT_GE(result.extinction_named("large").survivors[3].max.back(), 3);
  EXPECT_LT(result.extinction_named("large").survivors[3].max.back(), 4);
}

TEST_P(JumpProcess, SlicesAndOtherPathsChangeNoBit) {
  const Model model = parse_model(kOutbreak);
  const RunOptions whole{.paths = 70, .dt = 0.3, .t_end = 6, .save_every = 3, .keep = 70};
  RunOptions sliced = whole;
  sliced.paths = sliced.keep = 35;
  sliced.slice_rows = 3;
  const Result expected = run_exactly(model, whole);
  const Result found = run_exactly(model, sliced);
  for (std::size_t i = 0; i < found.series.size(); ++i)
    for (std::size_t path = 0; path < 35; ++path)
      EXPECT_EQ(found.series[i].samples[path], expected.series[i].samples[path]);
}

TEST_P(JumpProcess, ConditionsThatChangeBetweenEventsAreFollowedAndChangeNoPath) {
  const std::string arrivals = R"toml(
    populations = { n = 0 }
    impulse = [{ rate = 1, set.n = "n + 1" }]
    run = { t_end = 2, dt = 0.8, save_every = 2, paths = 100_000 })toml";
  const Result result = run(arrivals + R"toml(
    observe = { twice = "integral(integral(n))" }
    extinction = { overtaken = "n < 2*t - 1.5" })toml",
                            {.keep = 100});
  // The level passes 0 at 0.75, 1 at 1.25 and 2 at 1.75. A path is ahead of it at all three with
  // three arrivals by 0.75, with two and one more by 1.75, or with one and then enough.
  const double none = std::exp(-0.5);
  const double after_one = (1 - 1.5 * none) + 0.5 * none * (1 - none);
  const double first = std::exp(-0.75);
  const double ahead = 1 - first * (1 + 0.75 * (1 - after_one) + 0.28125 * none * none);
  EXPECT_TRUE(At(result).extinct("overtaken", 1 - ahead));
  EXPECT_TRUE(agrees(At(result).mean("twice"), 8. / 6));
  EXPECT_EQ(result.series[0].samples, run(arrivals, {.paths = 100, .keep = 100}).series[0].samples);
}

// Each state has a part of the model to itself.
constexpr const char* kCompany = R"toml(
  parameters = { season = 1 }
  populations = { culled = 0, queue = 0, held = 2, clipped = 0, wrapped = 0, laps = 0, late = 0, slow = 1, fast = 0, passes = 0 }
  bounds = { queue = { max = 2 } }
  observe = { brief = "1e9*integral(fast)", total = "wrapped + 3*laps" }
  extinction = { lost = { when = "held <= 1", absorb = ["held"] } }
  run = { t_end = 2, dt = 0.02, save_every = 1, paths = 100_000 }
  impulse = [{ rate = "4*(1 + season*t)", set.culled = "culled + 1" },
             { at = [1], set.culled = "binomial(culled, 0.25)" },
             { rate = 1, set.queue = "queue + 1" },
             { rate = 0.5, set.held = "held - 1" },
             { rate = 1, set.clipped = "clipped - 1" },
             { rate = 3, set.wrapped = "wrapped + 1" },
             { when = "wrapped == 3", set = { wrapped = 0, laps = "laps + 1" } },
             { rate = "if(t > 1.37, 2, 0)", set.late = "late + poisson(2)" },
             { rate = "slow", set = { slow = "slow - 1", fast = "fast + 1" } },
             { rate = "1e9*fast", set = { slow = "slow + 1", fast = "fast - 1", passes = "passes + 1" } }])toml";

TEST_P(JumpProcess, StaysExactBesideImpulsesBoundsAndRatesFarApart) {
  const Result result = run(kCompany);
  const At end(result);
  // Arrivals are Poisson with means 6 and 10 in the two halves, and a quarter of the first survive.
  EXPECT_TRUE(agrees(end.mean("culled"), 11.5));
  EXPECT_TRUE(agrees(end.variance("culled"), 11.5));
  EXPECT_TRUE(agrees(end.mean("queue"), 2 - 4 * std::exp(-2)));
  EXPECT_TRUE(agrees(end.mean("held"), 2 * std::exp(-1)));
  EXPECT_TRUE(end.extinct("lost", 1 - std::exp(-1)));
  EXPECT_EQ(end.value("clipped"), 0);
  EXPECT_GT(result.clipped_impulses, result.run.paths);
  EXPECT_EQ(result.series_named("wrapped").max.back(), 2);
  EXPECT_TRUE(agrees(end.mean("total"), 6));
  EXPECT_TRUE(agrees(end.mean("late"), 4 * 0.63));
  EXPECT_TRUE(agrees(end.mean("passes"), 2));
  EXPECT_TRUE(agrees(end.mean("brief"), 2));
}

constexpr const char* kRace = R"toml(
  parameters = { fast = 1e7, slow = 1, power = 0, end = 1 }
  populations = { before = 0, n = 1, after = 0 }
  impulse = [{ rate = "slow", set.before = "before + 1" },
             { rate = "fast*if(power == 0, 1, n*n)", set.n = "n + 1" },
             { rate = "slow", set.after = "after + 1" }]
  run = { t_end = "end", save_every = "end" })toml";

void expect_fair_race(const Result& result, double slow_mean) {
  const double error = std::sqrt(slow_mean / static_cast<double>(result.run.paths));
  EXPECT_TRUE(agrees({At(result).value("before"), error}, slow_mean));
  EXPECT_TRUE(agrees({At(result).value("after"), error}, slow_mean));
}

TEST_P(ManyEvents, CountsStayWholeBeyondSinglePrecision) {
  const Result result = run(kRace, {.set = {{"fast", 2e7}, {"slow", 10}}, .paths = 8});
  EXPECT_TRUE(agrees({At(result).value("n"), std::sqrt(2e7 / 8)}, 2e7));
  expect_fair_race(result, 10);
}

TEST_P(ManyEvents, AnExplosionFailsThePath) {
  EXPECT_THAT([] { run(kRace, {.set = {{"fast", 100}, {"power", 2}}, .paths = 1}); },
              ::testing::ThrowsMessage<RunError>(::testing::HasSubstr("fir")));
}

TEST_P(LongManyEvents, ARateGetsItsShareBesideOneABillionTimesAsLarge) {
  expect_fair_race(run(kRace, {.set = {{"fast", 1e9}}, .paths = 32}), 1);
}

}  // namespace
}  // namespace shoal::testing
