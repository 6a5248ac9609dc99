#include "tests/support/backend_suite.hpp"
#include "tests/support/grizzlies.hpp"

// How often, over 200 seeds, what is claimed at 95% is true.

namespace shoal::testing {
namespace {

template <class Covers>
double coverage(const Model& model, RunOptions options, const Covers& covers) {
  constexpr int kSeeds = 200;
  int covered = 0;
  options.final_only = true;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    options.seed = seed;
    covered += covers(simulate(model, options)) ? 1 : 0;
  }
  ::testing::Test::RecordProperty("covered", covered);
  return static_cast<double>(covered) / kSeeds;
}

void expect_risk_covered(double risk, RunOptions options) {
  options.set = {{"threshold", grizzly_threshold(risk)}};
  const double share = coverage(example("grizzly"), options, [&](const Result& result) {
    return result.extinction[0].low[0] <= risk && risk <= result.extinction[0].high[0];
  });
  EXPECT_GE(share, 0.9);
  EXPECT_LE(share, 0.99);
}

TEST(LongCoverage, OfPlainRuns) { expect_risk_covered(0.05, {.paths = 10'000, .dt = 10}); }

TEST(LongCoverage, OfSplittingAtOneInTenThousand) {
  expect_risk_covered(1e-4, {.paths = 500, .dt = 4, .rare = "bears"});
}

TEST(LongCoverage, OfSplittingAtOneInABillion) {
  expect_risk_covered(1e-9, {.paths = 2000, .dt = 2, .rare = "bears"});
}

TEST(LongCoverage, OfATolerance) {
  // Euler's scheme is biased on this Ornstein-Uhlenbeck process; the other state is Brownian
  // motion.
  const Model model = parse_model(R"toml(
    variables = { x = 10, W = 1 }
    noise = { A.kind = "wiener", B.kind = "wiener" }
    equations = { dx = "-2*x*dt + dA", dW = "dB" }
    extinction = { hit = "W <= 0" }
    run = { t_end = 1, scheme = "euler" })toml");
  constexpr double kTolerance = 0.02;
  EXPECT_GE(
      coverage(model, {.tolerance = kTolerance},
               [](const Result& result) {
                 return std::abs(At(result).value("x") / (10 * std::exp(-2)) - 1) <= kTolerance &&
                        std::abs(At(result).value("W") - 1) <= kTolerance &&
                        std::abs(result.extinction[0].probability[0] - 0.317311) <= kTolerance;
               }),
      0.9);
}

}  // namespace
}  // namespace shoal::testing
