// The constants are from invasion.py, harrison.py, gompertz.py and closed_forms.py in
// tests/expected_values/.

#include "host/studies/solve.hpp"

#include <cmath>
#include <numbers>

#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

std::string warnings_of(const Json& answer) { return answer["warnings"].dump(); }

TEST(SolveByTheory, SmallestCull) {
  // Beyond a cull of about 0.96 the index is minus infinity.
  const Json answer = solved(example("invasion"), {"cull", 0, 1, "growth_index.y", 0});
  EXPECT_NEAR(answer["value"], 0.18044452, 5e-9);
  EXPECT_EQ(answer["at_edge"], false);
  EXPECT_TRUE(answer["low"].is_null());
  EXPECT_EQ(warnings_of(answer), "[]");
}

TEST(SolveBySimulation, StatesTheBiasAtItsAnswer) {
  // With Euler's steps of 1/2, x(1) = (1 - p/2)^2 where it should be exp(-p).
  const Model model = parse_model(
      "parameters.p = 1\nvariables.x = 1\nequations.dx = '-p*x*dt'\nrun = { t_end = 1, save_every "
      "= 1 }");
  const Question question{"p", 0.5, 1.5, "series.x.mean", 0.25};
  const Json coarse = solved(
      model, question,
      {.dt = 0.5, .scheme = Scheme::kEuler, .pilot = true, .backend = BackendChoice::kReference});
  EXPECT_NEAR(coarse["value"], 1, 1e-4);
  EXPECT_EQ(coarse["bias"]["status"], "large");
  const Json chosen =
      solved(model, question, {.pilot = true, .backend = BackendChoice::kReference});
  EXPECT_NEAR(chosen["value"], std::log(4), 1e-3);
  EXPECT_EQ(chosen["bias"]["status"], "small");
  EXPECT_EQ(solved(model, question, {.backend = BackendChoice::kReference})["bias"]["status"],
            "unchecked");
  EXPECT_TRUE(solved(model, {"p", -1, 2, "spectral_abscissa", -1})["bias"].is_null());
}

TEST(SolveByTheory, CriticalNoiseIntensities) {
  std::string text = example("harrison").text;
  text.replace(text.find("0.07"), 4, "'sigma1'");
  const auto critical = [&](const std::string& order, double tau) {
    return solved(parse_model(text), {"sigma1", 0, 0.5, "moment_growth." + order, 0},
                  {.set = {{"tau", tau}}})["value"];
  };
  EXPECT_NEAR(critical("first", 0.2), 0.115885, 5e-7);
  EXPECT_NEAR(critical("second", 0.2), 0.058159, 5e-7);
  EXPECT_NEAR(critical("first", 3), 0.213008, 5e-7);
  EXPECT_NEAR(critical("second", 3), 0.109583, 5e-7);
}

TEST(SolveByTheory, AdmissibleEffortAndCompetition) {
  EXPECT_NEAR(solved(example("gompertz"), {"E", 0, 10, "log_mean.N1", 0})["value"], 6.4497817,
              5e-8);
  EXPECT_NEAR(solved(example("gompertz"), {"k", 0, 2.1, "spectral_abscissa", 0})["value"], 1.25,
              1e-6);
}

TEST(SolveByTheory, VariancesAreLeastAtTheEdge) {
  for (const char* quantity : {"log_covariance.N1.N1", "log_covariance.N2.N2"}) {
    const Json answer = solved(example("gompertz"), {"k", 0, 1.25, quantity});
    EXPECT_EQ(answer["value"], 0);
    EXPECT_EQ(answer["at_edge"], true);
  }
}

TEST(SolveByTheory, VarianceHasAMinimumAtNegativeK) {
  const Json answer = solved(example("gompertz"), {"k", -10, 1.2, "log_covariance.N1.N1"});
  EXPECT_NEAR(answer["value"], -5.99015, 5e-6);
  EXPECT_NEAR(answer["reached"], 0.651906, 5e-7);
  EXPECT_EQ(answer["at_edge"], false);
}

TEST(SolveByTheory, SaysWhenTheRangeHoldsNoCrossing) {
  const Json answer = solved(example("invasion"), {"cull", 0, 0.1, "growth_index.y", 0});
  EXPECT_TRUE(answer["value"].is_null());
  EXPECT_THAT(answer["reason"], HasSubstr("no crossing"));
  EXPECT_THAT(answer["reason"], HasSubstr("0.199299"));
}

TEST(SolveByTheory, SaysWhereAndWhyTheQuantityIsUndefined) {
  const Json partly = solved(example("gompertz"), {"k", 0, 2, "log_covariance.N2.N1", -9.77785});
  EXPECT_NEAR(partly["value"], 1, 1e-7);
  EXPECT_THAT(warnings_of(partly), HasSubstr("not stable"));
  EXPECT_THAT(solved(example("gompertz"), {"k", 0, 1, "moment_growth.first", 0})["reason"],
              HasSubstr("Ornstein-Uhlenbeck"));
  EXPECT_THAT(warnings_of(solved(example("harrison"), {"tau", 0, 3, "moment_growth.second", 0})),
              HasSubstr("out of range"));
}

TEST(SolveByTheory, WarnsOfJumpsAndFurtherCrossings) {
  const auto warnings = [](const std::string& rate) {
    return warnings_of(solved(parse_model(one_population("x*(" + rate + ")*dt")),
                              {"p", 0, 6, "growth_index.x", 0}));
  };
  EXPECT_THAT(warnings("if(p > 2, 1, -3)"), HasSubstr("jumps past it, from -3 to 1"));
  EXPECT_THAT(warnings("cos(p)"), HasSubstr("more near 4.7"));
}

TEST(Solve, RefusesBadQuestions) {
  const auto refused = [](const Question& question, const RunOptions& options = {}) {
    return refusal([&] { solved(example("invasion"), question, options); });
  };
  EXPECT_THAT(refused({"cul", 0, 1, "growth_index.y", 0}), HasSubstr("cull"));
  EXPECT_THAT(refused({"cull", 1, 1, "growth_index.y", 0}), HasSubstr("LO below HI"));
  EXPECT_THAT(refused({"cull", 0, 1, "growth_index.y", NAN}), HasSubstr("finite"));
  EXPECT_THAT(refused({"cull", 0, 1, "extinction.predater", 0}), HasSubstr("extinction.predator"));
  EXPECT_THAT(refused({"cull", 0, 1, "moment_growth.first", 0}), HasSubstr("impulses recur"));
  EXPECT_THAT(refused({"cull", 0, 1, "growth_index.y", 0}, {.set = {{"cull", 1}}}),
              HasSubstr("--set"));
  EXPECT_THAT(refused({"x", -2, -1, "growth_index.y", 0}), HasSubstr("cannot start below 0"));
}

/// Brownian motion from x, up to t = 1.
Model brownian() {
  return parse_model(R"toml(
    parameters = { s = 1, drift = 0 }
    variables.x = 1
    noise.W.kind = "wiener"
    equations.dx = "drift*dt + s*dW"
    observe.miss = "(x - 3)^2"
    extinction.ruin = "x <= 0"
    run = { t_end = 1, dt = 0.25, save_every = 1, paths = 40_000 }
  )toml");
}

/// The answer lies within four standard errors of the truth, and its interval has their width.
void expect_answer(const Json& answer, double truth, double standard_error,
                   double width_tolerance) {
  EXPECT_NEAR(answer["value"], truth, 4 * standard_error);
  EXPECT_LT(answer["low"], answer["value"]);
  EXPECT_GT(answer["high"], answer["value"]);
  EXPECT_NEAR(
      (answer["high"].get<double>() - answer["low"].get<double>()) / (2 * 1.96 * standard_error), 1,
      width_tolerance);
}

TEST(SolveBySimulation, ExtinctionProbability) {
  // P = 2 Phi(-x), whose slope at x = 1 is 0.483941. The interval spans about 365 paths' minima,
  // so that its width varies by 5%.
  const double p = 0.317311;
  expect_answer(solved(brownian(), {"x", 0.2, 3, "extinction.ruin", p}), 1,
                std::sqrt(p * (1 - p) / 40'000) / 0.483941, 0.2);
}

TEST(SolveBySimulation, MeanVarianceAndQuantile) {
  expect_answer(solved(brownian(), {"drift", -3, 4, "series.x.mean", 2}), 1, 1.0 / 200, 0.03);
  expect_answer(solved(brownian(), {"s", 0, 5, "series.x.variance", 4}), 2, std::sqrt(2.0 / 40'000),
                0.06);
  // The density at the quantile is 0.103136; a bin of the histogram knows it to about 15%.
  expect_answer(solved(brownian(), {"drift", -3, 4, "series.x.quantiles.0.05", 0}), 0.644854,
                std::sqrt(0.05 * 0.95 / 40'000) / 0.103136, 0.3);
}

TEST(SolveBySimulation, Minimum) {
  const Json answer = solved(brownian(), {"drift", 0, 5, "series.miss.mean"});
  EXPECT_NEAR(answer["value"], 2, 4.0 / 200);
  EXPECT_LT(answer["low"], 2);
  EXPECT_GT(answer["high"], 2);
  // The mean is 1 + (drift - 2)^2, with a standard error near sqrt(2)/200.
  EXPECT_NEAR(answer["high"].get<double>() - answer["low"].get<double>(),
              2 * std::sqrt(2 * 1.96 * std::numbers::sqrt2 / 200), 0.02);
}

TEST(SolveBySimulation, SaysWhenTheIntervalIsCutOff) {
  // The mean hardly depends on s, so that no value of s can be told from the best.
  const Json answer = solved(brownian(), {"s", 1, 1.001, "series.x.mean"}, {.paths = 100});
  EXPECT_EQ(answer["low"], 1);
  EXPECT_EQ(answer["high"], 1.001);
  EXPECT_THAT(warnings_of(answer), HasSubstr("reaches the edge"));
}

TEST(LongSolveBySimulation, IntervalsCoverAsOftenAsStated) {
  int covered = 0;
  for (std::uint64_t seed = 1; seed <= 200; ++seed) {
    const Json answer = solved(brownian(), {"x", 0.2, 3, "extinction.ruin", 0.317311},
                               {.paths = 2000, .seed = seed});
    covered += static_cast<int>(answer["low"] <= 1 && answer["high"] >= 1);
  }
  EXPECT_GE(covered, 190 - 4 * std::sqrt(200 * 0.95 * 0.05));
}

}  // namespace
}  // namespace shoal::testing
