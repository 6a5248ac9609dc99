#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

// The bundled models against independent figures, which tests/expected_values/ recomputes:
// invasion.py those without noise, simulated.py those with a standard error, and gompertz.py the
// exact Gaussian moments of the Gompertz model.

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Examples, all_platforms());
SHOAL_ON_PLATFORMS(LongExamples, cpu_platforms());

/// What a second-order step of 0.05 may leave in the figures without noise.
constexpr double kStepError = 2e-4;

void expect_invasion(const Result& result) {
  EXPECT_TRUE(agrees(At(result).mean("x"), {3.11826, 1e-4}));
  EXPECT_TRUE(agrees(At(result).mean("y"), {5.0102e-4, 1e-7}));
  EXPECT_TRUE(At(result, 60).rarely_extinct("predator", {0.0207, 2e-4}));
  EXPECT_TRUE(At(result, 62).extinct("predator", {0.4354, 2e-4}));
}

const Overrides kStrongNoise{{"noise", 0.2}, {"cull", 0.15}};

void expect_noisy_invasion(const Result& result) {
  EXPECT_TRUE(agrees(At(result).mean("x"), {2.2786, 0.0015}));
  EXPECT_TRUE(agrees(At(result).mean("y"), {0.2623, 0.0005}));
  EXPECT_TRUE(At(result, 50).rarely_extinct("predator", {0.0093, 2e-4}));
  EXPECT_TRUE(At(result, 100).extinct("predator", {0.1201, 5e-4}));
}

void expect_harrison(const Result& result) {
  EXPECT_TRUE(agrees(At(result).mean("x"), {0.6497, 5e-4}));
  EXPECT_TRUE(agrees(At(result).mean("y"), {3.249, 0.002}));
  EXPECT_TRUE(At(result, 50).extinct("prey", {0.1173, 2e-4}));
  EXPECT_TRUE(At(result, 100).extinct("prey", {0.2695, 3e-4}));
}

void expect_log_moments(const Result& result, double t, double first, double second,
                        double covariance) {
  SCOPED_TRACE(t);
  EXPECT_TRUE(agrees(At(result, t).variance("X1"), first));
  EXPECT_TRUE(agrees(At(result, t).variance("X2"), second));
  const double error =
      std::sqrt((first * second + covariance * covariance) / static_cast<double>(result.run.paths));
  EXPECT_TRUE(agrees({result.covariance(2, 3).at(static_cast<std::size_t>(t)), error}, covariance));
}

void expect_gompertz(const Result& result) {
  expect_log_moments(result, 1, 0.681840, 0.146815, -0.191726);
  expect_log_moments(result, 5, 3.172846, 0.611869, -1.256829);
  expect_log_moments(result, 20, 3.489342, 0.679509, -1.403207);
  EXPECT_TRUE(agrees(At(result).mean("X1"), 6));
  EXPECT_TRUE(agrees(At(result).mean("X2"), 4));
}

TEST_P(Examples, Invasion) { expect_invasion(run(example("invasion"))); }
TEST_P(Examples, InvasionWithStrongNoise) {
  expect_noisy_invasion(run(example("invasion"), {.set = kStrongNoise}));
}

TEST_P(Examples, InvasionUnderCullsThatMakeEarlyExtinctionCommon) {
  const auto until = [](double end, double noise, double cull) {
    return run(example("invasion"),
               {.set = {{"noise", noise}, {"cull", cull}}, .paths = 300, .t_end = end});
  };
  EXPECT_TRUE(At(until(60, 0.01, 0.253)).extinct("predator", {0.5500, 0.0016}));
  EXPECT_TRUE(At(until(50, 0.2, 0.25)).extinct("predator", {0.6740, 0.0015}));
}

TEST_P(Examples, Harrison) { expect_harrison(run(example("harrison"))); }
TEST_P(Examples, Gompertz) { expect_gompertz(run(example("gompertz"), {.t_end = 20})); }

TEST_P(Examples, InvasionWithoutNoiseOrCulling) {
  Model model = example("invasion");
  const RunOptions options{.set = {{"noise", 0}, {"cull", 0}}, .paths = 1};
  const Result before = run(model, options);
  EXPECT_NEAR(At(before).value("x"), 0.60533712, kStepError);
  EXPECT_NEAR(At(before).value("y"), 1.16788231, kStepError);
  model.run.record = Record::kAfter;
  const Result after = run(model, options);
  EXPECT_NEAR(At(after).value("x"), 0.54885839, kStepError);
  EXPECT_NEAR(At(after).value("y"), 1.11731152, kStepError);
}

TEST_P(Examples, InvasionPreyAtTheFirstCullAndAtItsLowest) {
  constexpr std::array kAtStart{2.2725, 2.1618, 1.7869, 1.3647, 1.1416,
                                1.1529, 1.2517, 1.1752, 0.8764, 0.6335};
  constexpr std::array kLowest{1.7938, 1.5749, 1.3580, 1.1821, 1.0841,
                               1.0453, 0.9857, 0.8139, 0.6757, 0.5798};
  PilotedSimulator simulator(parse_model(example("invasion").text + "[observe]\nlow = 'lowest(x)'"),
                             here({.paths = 1}));
  for (std::size_t i = 0; i < kAtStart.size(); ++i) {
    const double start = 11 + static_cast<double>(i);
    const Result result = simulator.run({{"noise", 0}, {"start", start}});
    EXPECT_NEAR(At(result, start).value("x"), kAtStart[i], kStepError) << start;
    EXPECT_NEAR(At(result).value("low"), kLowest[i], kStepError) << start;
  }
}

constexpr std::uint64_t kMany = 1'000'000;

TEST_P(LongExamples, Invasion) { expect_invasion(run(example("invasion"), {.paths = kMany})); }
TEST_P(LongExamples, InvasionWithStrongNoise) {
  expect_noisy_invasion(run(example("invasion"), {.set = kStrongNoise, .paths = kMany}));
}
TEST_P(LongExamples, Harrison) { expect_harrison(run(example("harrison"), {.paths = kMany})); }
TEST_P(LongExamples, Gompertz) {
  expect_gompertz(run(example("gompertz"), {.paths = kMany, .t_end = 20}));
}

TEST_P(LongExamples, GompertzAtRestForEachK) {
  PilotedSimulator simulator(example("gompertz"), here());
  expect_log_moments(simulator.run({{"k", 0}}), 100, 2.666667, 0.524001, -1.042146);
  expect_log_moments(simulator.run({{"k", 0.21}}), 100, 3.489348, 0.679511, -1.403211);
  expect_log_moments(simulator.run({{"k", 0.44}}), 100, 5.019145, 0.956866, -2.058832);
  expect_log_moments(simulator.run({{"k", 1}}), 100, 23.878682, 4.104688, -9.777850);
}

}  // namespace
}  // namespace shoal::testing
