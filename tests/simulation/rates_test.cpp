#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Rates, all_platforms());

constexpr const char* kArrivals = R"toml(
  variables = { X = 0, rising = 0, first = 9 }
  run = { t_end = 1, dt = 0.1, save_every = 1, paths = 200_000 }
  extinction = { any = "rising > 0" }
  [[impulse]]
  rate = 50
  counter = "k"
  set = { X = "X + normal(0, 1)", first = "if(k == 1, t, first)" }
  [[impulse]]
  rate = "t"
  set.rising = "rising + 1")toml";

TEST_P(Rates, ManyFireInOneStepAndEachKnowsItsTime) {
  const Result result = run(kArrivals);
  const At end(result);
  EXPECT_TRUE(agrees(end.variance("X"), 50));
  EXPECT_TRUE(agrees(end.mean("first"), 1. / 50));
  EXPECT_TRUE(agrees(end.variance("first"), 1. / 2500));
  // 1 - exp(-1/2), from tests/expected_values/closed_forms.py.
  EXPECT_TRUE(end.extinct("any", 1 - 0.606531));
}

constexpr const char* kBirthAndDeath = R"toml(
  parameters = { birth = 2, death = 1, power = 1 }
  populations = { N = 1 }
  impulse = [{ rate = "birth*N^power", set.N = "N + 1" }, { rate = "death*N", set.N = "N - 1" }]
  extinction = { gone = "N == 0" }
  run = { t_end = 2, dt = 2, save_every = 2, paths = 20_000 })toml";

TEST_P(Rates, BirthAndDeathIsExactInOneStep) {
  const Result result = run(kBirthAndDeath);
  // Kendall's formula, from tests/expected_values/closed_forms.py.
  EXPECT_TRUE(At(result).extinct("gone", 0.463711));
  EXPECT_TRUE(agrees(At(result).mean("N"), std::exp(2)));
  EXPECT_EQ(result.clipped_impulses, 0);
}

TEST_P(Rates, PathsAreTheSameWholeNumbersAtAnyStep) {
  const auto paths = [](double dt) {
    return run(kBirthAndDeath, {.paths = 100, .dt = dt, .keep = 100}).series[0].samples_at(1);
  };
  const std::vector<double> counts = paths(2);
  EXPECT_EQ(counts, paths(0.03));
  for (const double count : counts) EXPECT_EQ(count, std::floor(count));
}

TEST_P(Rates, ARateThatIsNotFiniteFailsThePath) {
  const Result result = run(kBirthAndDeath, {.set = {{"power", -1}}, .paths = 200});
  EXPECT_GT(result.failed_paths, 0);
  EXPECT_THAT(result.failure.with_flags(), HasSubstr("the rate of the impulse on line 4"));
}

TEST_P(Rates, FollowTheStateAndTheRegime) {
  // The hazard of x = exp(t) is e - 1. The chain is on for (1 - (1 - exp(-3))/3) 2/3 on average.
  const Result result = run(R"toml(
    populations = { x = 1, by_state = 0, by_regime = 0, y = 1 }
    noise.B.kind = "wiener"
    noise.on = { kind = "markov", values = [0, 1], rates = [[-2, 2], [1, -1]], initial = 0 }
    equations = { dx = "x*dt", dy = "y*dB" }
    impulse = [{ rate = "x", set.by_state = "by_state + 1" },
               { rate = "5*on", set.by_regime = "by_regime + 1" },
               { rate = 3, set.y = "y/2" }]
    observe = { log_y = "ln(y)" }
    run = { t_end = 1, dt = 0.05, save_every = 1, paths = 300_000 })toml");
  const At end(result);
  EXPECT_TRUE(agrees(end.mean("by_state"), std::numbers::e - 1));
  EXPECT_TRUE(agrees(end.mean("by_regime"), 5 * (1 - (1 - std::exp(-3)) / 3) * 2 / 3));
  EXPECT_TRUE(agrees(end.mean("y"), std::exp(-1.5)));
  EXPECT_TRUE(agrees(end.variance("log_y"), 1 + 3 * std::numbers::ln2 * std::numbers::ln2));
}

SHOAL_ON_PLATFORMS(DenseRates, cpu_platforms());

TEST_P(DenseRates, AStepMayHoldMorePiecesThanAnAddress) {
  const Result result = run(R"toml(
    variables = { n = 0, X = 0, squares = 0, last = 0 }
    noise.B.kind = "wiener"
    equations.dX = "dB"
    impulse = [{ rate = 1e5, set = { n = "n + 1", squares = "squares + (X - last)^2", last = "X" } }]
    run = { t_end = 1, dt = 1, save_every = 1, paths = 128 })toml");
  EXPECT_TRUE(agrees(At(result).mean("n"), 1e5));
  EXPECT_TRUE(agrees(At(result).mean("squares"), 1 - 1e-5));
}

}  // namespace
}  // namespace shoal::testing
