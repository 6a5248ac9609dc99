#include <fmt/format.h>

#include <cmath>

#include "analysis/numerics/hurwitz.hpp"
#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

/// The one equilibrium of a model of a variable u that starts at 2.
Json of_variable(const std::string& du, const std::string& noise,
                 const std::vector<double>& times = {}) {
  return analysis_of(
      "variables.u = 2\nnoise.B.kind = 'wiener'\nequations.du = '" + du + "'\n" + noise, {},
      times)["equilibria"][0];
}

constexpr const char* kTelegraph = "noise.e = { kind = 'dichotomous', tau = 2, amplitude = 0.5 }";

/// The growth rate of E exp(integral of telegraph noise of that amplitude), at tau = 2.
double kubo_rate(double amplitude) { return std::hypot(0.25, amplitude) - 0.25; }

TEST(MomentGrowth, GeometricBrownianMotion) {
  const Json at = of_variable("-u*dt + 1.5*u*dB", "", {0, 3});
  EXPECT_NEAR(at["moment_growth"]["first"], -1, 1e-13);
  EXPECT_NEAR(at["moment_growth"]["second"], 0.25, 1e-13);
  EXPECT_NEAR(at["course"]["moments"]["first"]["u"][1], 2 * std::exp(-3), 1e-13);
  EXPECT_NEAR(at["course"]["moments"]["second"]["u"]["u"][1], 4 * std::exp(0.75), 1e-12);
  EXPECT_THAT(why_left_out(at, "closure.first"), HasSubstr("no coloured noise"));
}

TEST(MomentGrowth, TelegraphNoiseWhoseClosureIsExact) {
  const Json at = of_variable("(e - 1)*u*dt + 0.3*u*dB", kTelegraph, {0, 2});
  EXPECT_NEAR(at["moment_growth"]["first"], -1 + kubo_rate(0.5), 1e-13);
  EXPECT_NEAR(at["moment_growth"]["second"], -2 + 0.09 + kubo_rate(1), 1e-13);
  EXPECT_NEAR(at["closure"]["second"]["growth"], -2 + 0.09 + kubo_rate(1), 1e-13);
  const double w = std::hypot(0.25, 0.5);
  const double mean = 2 * std::exp(-2.5) * (std::cosh(2 * w) + 0.25 / w * std::sinh(2 * w));
  EXPECT_NEAR(at["course"]["moments"]["first"]["u"][1], mean, 1e-13);
  EXPECT_NEAR(at["course"]["closure"]["first"]["u"][1], mean, 1e-13);
}

TEST(MomentGrowth, WhiteNoiseThatSwitchesInStrength) {
  // The squared strength is 1.25 + 2e.
  const Json at = of_variable("-u*dt + (1 + e)*u*dB", kTelegraph);
  EXPECT_NEAR(at["moment_growth"]["second"], -2 + 1.25 + kubo_rate(1), 1e-13);
  EXPECT_NEAR(at["closure"]["second"]["growth"], -2 + 1.25 + kubo_rate(1), 1e-13);
}

TEST(MomentGrowth, AdditiveNoiseOfAnyKindIsNoObstacle) {
  const Json at = analysis_of(one_population("(3 + e - 0.7*x)*dt + dB",
                                             "noise.e = { kind = 'ou', tau = 1, variance = 1 }"));
  EXPECT_NEAR(at["equilibria"][0]["moment_growth"]["second"], -1.4, 1e-13);
}

// From the full Kronecker systems of 18 and 54 equations, in tests/expected_values/food_web.py.
TEST(MomentGrowth, ThreeSpeciesUnderMixedNoise) {
  const Json growth = analysis_of(kFoodWeb)["equilibria"][0]["moment_growth"];
  EXPECT_NEAR(growth["first"], -0.30297476754632674, 1e-12);
  EXPECT_NEAR(growth["second"], -0.3498218040931765, 1e-12);
}

TEST(MomentGrowth, LargeChainsAreLeftOut) {
  std::string noises;
  std::string sum = "-1";
  for (int j = 0; j < 60; ++j) {
    noises += fmt::format("noise.e{} = {{ kind = 'dichotomous', tau = 1, amplitude = 0.01 }}\n", j);
    sum += fmt::format(" + e{}", j);
  }
  const Json at = of_variable("(" + sum + ")*u*dt", noises);
  EXPECT_THAT(why_left_out(at, "moment_growth.first"), HasSubstr("the limit is 1000"));
  EXPECT_NEAR(at["closure"]["first"]["growth"], -1.5 + std::sqrt(0.25 + 60e-4), 1e-12);
  EXPECT_THAT(why_left_out(at, "closure.first.hurwitz"), HasSubstr("degree 61"));
}

TEST(MomentGrowth, NeedsSteadyWhiteNoiseWithADerivative) {
  EXPECT_EQ(why_left_out(of_variable("-u*dt + sin(t)*u*dB", ""), "moment_growth.second"),
            "the white noise of u depends on t");
  const Json origin = analysis_of(one_population("-x*dt + sqrt(x)*dB"))["equilibria"][0];
  EXPECT_NEAR(origin["moment_growth"]["first"], -1, 1e-13);
  EXPECT_THAT(why_left_out(origin, "moment_growth.second"), HasSubstr("no finite derivative"));
}

TEST(Hurwitz, LastButOneDeterminantObeysOrlandosFormula) {
  std::vector<std::complex<double>> roots;
  for (int k = 0; k < 12; ++k)
    for (const double sign : {1, -1}) roots.emplace_back(-0.05 - 0.1 * k, sign * (0.3 + 0.02 * k));
  std::complex<double> product = 1;
  for (std::size_t i = 0; i < roots.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) product *= -(roots[i] + roots[j]);
  EXPECT_NEAR(theory::hurwitz_test(roots).determinants[22] / product.real(), 1, 1e-7);
}

TEST(Fluctuations, OrnsteinUhlenbeckProcess) {
  const Json at = of_variable("0.5*(5 - u)*dt + 3*dB", "", {10, 11, 13});
  EXPECT_NEAR(at["mean"]["u"], 5, 1e-13);
  EXPECT_NEAR(at["covariance"]["u"]["u"], 9, 1e-12);
  EXPECT_EQ(at["covariance_is_exact"], true);
  EXPECT_NEAR(at["course"]["mean"]["u"][2], 5 - 3 * std::exp(-1.5), 1e-12);
  EXPECT_NEAR(at["course"]["covariance"]["u"]["u"][2], 9 * (1 - std::exp(-3)), 1e-12);
  EXPECT_EQ(why_left_out(at, "log_covariance"), "no population is present");
}

TEST(Fluctuations, ColouredNoiseOfAnyCorrelationTime) {
  // At tau = 1 the noise and the state relax at one rate, where closed forms in time break down.
  for (const double tau : {1e-6, 1.0, 1e12}) {
    const Json at = of_variable(
        "(e - u)*dt", fmt::format("noise.e = {{ kind = 'ou', tau = {}, variance = 3 }}", tau),
        {0, 50});
    const double variance = 3 * tau / (1 + tau);
    EXPECT_NEAR(at["covariance"]["u"]["u"], variance, 1e-10 * variance);
    EXPECT_NEAR(at["course"]["covariance"]["u"]["u"][1], variance, 1e-7 * variance);
  }
  EXPECT_NEAR(of_variable("(e - u)*dt", kTelegraph)["covariance"]["u"]["u"], 0.25 * 2 / 3, 1e-13);
}

TEST(Fluctuations, NoiseThatStartsAtAGivenValue) {
  const Json course = of_variable(
      "(e - u)*dt", "noise.e = { kind = 'ou', tau = 1, variance = 0, mean = 2, initial = 5 }",
      {0, 2})["course"];
  EXPECT_NEAR(course["mean"]["u"][1], 2 + 3 * 2 * std::exp(-2), 1e-13);
}

TEST(Fluctuations, LogarithmFeelsItosCorrection) {
  const Json at =
      analysis_of(one_population("x*(1 - 0.5*ln(x))*dt + 0.4*x*dB"), {}, {0, 2})["equilibria"][0];
  EXPECT_NEAR(at["log_mean"]["x"], 1.84, 1e-13);
  EXPECT_NEAR(at["log_covariance"]["x"]["x"], 0.16, 1e-13);
  EXPECT_EQ(at["log_covariance_is_exact"], true);
  EXPECT_NEAR(at["course"]["log_mean"]["x"][1], 1.84 * (1 - std::exp(-1)), 1e-13);
}

TEST(Fluctuations, DemographicNoiseIsApproximated) {
  const Json at = analysis_of(one_population("x*(1 - x/100)*dt + sqrt(3*x)*dB"))["equilibria"][0];
  EXPECT_NEAR(at["covariance"]["x"]["x"], 150, 1e-10);
  EXPECT_NEAR(at["log_covariance"]["x"]["x"], 0.015, 1e-14);
  EXPECT_EQ(at["covariance_is_exact"], false);
  EXPECT_EQ(at["log_covariance_is_exact"], false);
}

TEST(Fluctuations, CoursesAreLeftOutUnderImpulses) {
  const Json at = of_variable("-u*dt + dB", "[[impulse]]\nat = 1\nset.u = 5", {0, 2});
  EXPECT_NEAR(at["covariance"]["u"]["u"], 0.5, 1e-13);
  EXPECT_EQ(why_left_out(at, "course"), "impulses interrupt the way of the moments from the start");
}

}  // namespace
}  // namespace shoal::testing
