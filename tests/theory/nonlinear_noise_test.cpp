// The local theory where noise enters nonlinearly, or is strong.

#include <cmath>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/output/theory_report.hpp"
#include "host/theory/linearized.hpp"
#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

/// The growth rate of E[x^n] where ln x grows at a or b, and switches between them at that rate.
double switched_growth(double n, double a, double b, double rate) {
  return n * (a + b) / 2 - rate + std::hypot(n * (a - b) / 2, rate);
}

std::string table_of(const std::string& text) {
  const Model model = parse_model(text);
  return analysis_report(model, analyze(model, {.paths = 0}));
}

TEST(NonlinearNoise, IsAveragedOverItsLevelsAndGivesExactMoments) {
  const Json origin = analysis_of(one_population(
      "x*(exp(e) - 1.2)*dt",
      "noise.e = { kind = 'dichotomous', tau = 0.1, amplitude = 1 }"))["equilibria"][0];
  EXPECT_NEAR(origin["spectral_abscissa"], std::cosh(1) - 1.2, 1e-12);
  const double high = std::exp(1) - 1.2;
  const double low = std::exp(-1) - 1.2;
  EXPECT_NEAR(origin["moment_growth"]["first"], switched_growth(1, high, low, 5), 1e-9);
  EXPECT_NEAR(origin["moment_growth"]["second"], switched_growth(2, high, low, 5), 1e-9);
  EXPECT_THAT(why_left_out(origin, "closure.first"), HasSubstr("nonlinearly"));
}

TEST(NonlinearNoise, InACapacityGivesTheHarmonicMeanMarkedAsAnApproximation) {
  const std::string text = one_population(
      "x*(1 - x/K)*dt",
      "noise.K = { kind = 'markov', values = [20, 180], rates = [[-5, 5], [5, -5]] }");
  const Json first = analysis_of(text)["equilibria"][0];
  EXPECT_NEAR(first["state"]["x"], 2 / (1. / 20 + 1. / 180), 1e-9);
  // The per-capita rate swings by 0.8 and forgets at the rate 10.
  EXPECT_NEAR(first["log_covariance"]["x"]["x"], 0.8 * 0.8 / 11, 1e-9);
  EXPECT_THAT(table_of(text),
              ::testing::AllOf(HasSubstr("not linear in K"), HasSubstr("approximate"),
                               Not(HasSubstr("at 1, exact"))));
}

TEST(NonlinearNoise, ThatIsGaussianDrivesThroughEveryHarmonic) {
  const auto law = [](const std::string& forcing) {
    return analysis_of(
        "variables.x = 0\nnoise.e = { kind = 'ou', tau = 0.5, variance = 2 }\nequations.dx = '(" +
        forcing + " - x)*dt'")["equilibria"][0];
  };
  // e^2 has the variance 8, and forgets twice as fast as e.
  const Json square = law("e^2");
  EXPECT_NEAR(square["mean"]["x"], 2, 1e-9);
  EXPECT_NEAR(square["covariance"]["x"]["x"], 8. / (1 + 4), 1e-9);
  EXPECT_NEAR(square["moment_growth"]["second"], -2, 1e-9);
  EXPECT_NEAR(law("exp(e/2)")["mean"]["x"], std::exp(0.25), 1e-9);
  EXPECT_THAT(law("if(e > 1, 1, 0)")["doubt"].dump(), HasSubstr("jump or a pole"));
}

TEST(NonlinearNoise, OfTwoKindsInOneTermHasNoExactMoments) {
  const Json first = analysis_of(
      one_population("x*(1 - x + a*b)*dt",
                     "noise.a = { kind = 'dichotomous', tau = 1, amplitude = 0.5 }\nnoise.b = { "
                     "kind = 'dichotomous', tau = 1, amplitude = 0.5 }"))["equilibria"][0];
  EXPECT_THAT(why_left_out(first, "moment_growth.second"), HasSubstr("do not simply add up"));
}

TEST(NonlinearNoise, IsKeptInTheLinearisedModel) {
  const Model model =
      linearized(parse_model("variables.x = 1\nequations.dx = 'x*(exp(e) - 2)*dt'\nnoise.e = { "
                             "kind = 'dichotomous', tau = 1e9, amplitude = 1 }"));
  const Result result = simulate(
      model, {.paths = 2000, .dt = 0.01, .t_end = 1, .backend = BackendChoice::kReference});
  EXPECT_NEAR(result.series[0].max.back(), std::exp(std::exp(1) - 2), 1e-4);
  EXPECT_NEAR(result.series[0].min.back(), std::exp(std::exp(-1) - 2), 1e-4);
}

TEST(SwitchingStrength, OfWhiteNoiseActsThroughItsMeanSquare) {
  const Json first = analysis_of(
      "variables.x = 0\nnoise.B.kind = 'wiener'\nequations.dx = '-x*dt + s*dB'\nnoise.s = { kind = "
      "'markov', values = [0.1, 0.5], rates = [[-1, 1], [1, -1]] }")["equilibria"][0];
  EXPECT_NEAR(first["covariance"]["x"]["x"], (0.01 + 0.25) / 2 / 2, 1e-12);
}

TEST(LogMean, IsRightToTheOrderOfTheVariance) {
  // The logistic law is a gamma law, whose mean logarithm is -3 s^2/4 + O(s^4).
  const double s = 0.05;
  const Json first =
      analysis_of(one_population("x*(1 - x)*dt + p*x*dB"), {{"p", s}})["equilibria"][0];
  EXPECT_NEAR(first["log_mean"]["x"], -0.75 * s * s, std::pow(s, 4));
  EXPECT_TRUE(first["doubt"].is_null());
}

TEST(LogMean, OfAPreyUnderStrongNoiseIsCloseAndWarnedOf) {
  const Json document = analyzed(
      parse_model(two_populations("x*(1 - x/2 - y)*dt + 0.3*x*dB", "y*(0.8*x - 0.5)*dt + 0.3*y*dC",
                                  "noise.C.kind = 'wiener'\nrun.t_end = 200")),
      {.paths = 0});
  const Json& first = document["equilibria"][0];
  // The mean of x is exactly (0.5 + 0.045)/0.8, and that of ln x lies half a variance below its
  // log.
  const double variance = first["log_covariance"]["x"]["x"];
  EXPECT_NEAR(first["log_mean"]["x"], std::log(0.545 / 0.8) - variance / 2, 0.005);
  EXPECT_NEAR(first["course"]["log_mean"]["x"].back(), first["log_mean"]["x"], 1e-6);
  EXPECT_THAT(document["warnings"].dump(), HasSubstr("the noise is strong"));
}

TEST(Stratonovich, ModelSaysWhoseEquilibriumItShows) {
  EXPECT_THAT(table_of(one_population("x*(1 - x)*dt + 0.2*x*dB", "run.calculus = 'stratonovich'")),
              HasSubstr("equivalent Ito equations"));
  EXPECT_THAT(table_of(one_population("x*(1 - x)*dt + 0.2*x*dB")), Not(HasSubstr("Ito")));
}

}  // namespace
}  // namespace shoal::testing
