#include <cmath>
#include <numbers>

#include "tests/theory/indices.hpp"

namespace shoal::testing {
namespace {

using std::numbers::pi;
using ::testing::HasSubstr;

TEST(GrowthIndex, WhiteNoiseCostsHalfItsVariance) {
  EXPECT_NEAR(analysis_of(one_population("x*(1 - x)*dt + 0.6*x*cos(t)*dB"))["growth_index"]["x"],
              1 - 0.36 / 4, 1e-12);
}

TEST(GrowthIndex, SmoothSeasons) {
  EXPECT_NEAR(index_of("exp(sin(2*pi*t/365))"), std::cyl_bessel_i(0, 1), 1e-12);
  EXPECT_NEAR(index_of("(sin(t/2) + cos(t/3))^2"), 1, 1e-12);
  EXPECT_NEAR(index_of("sin(t)^2 + cos(sqrt(2)*t)^2"), 1, 1e-12);
}

TEST(GrowthIndex, SeasonsWithJumpsAndKinks) {
  EXPECT_NEAR(index_of("abs(sin(3*t))"), 2 / pi, 1e-12);
  EXPECT_NEAR(index_of("max(0, cos(t))"), 1 / pi, 1e-12);
  EXPECT_NEAR(index_of("if(mod(t, 7) < 2, 1, -1)"), -3.0 / 7, 1e-12);
  EXPECT_NEAR(index_of("t - floor(t)"), 0.5, 1e-12);
  EXPECT_NEAR(index_of("1e6*(abs(mod(t, 1) - 0.3) < 1e-6)"), 2, 1e-8);
}

TEST(GrowthIndex, IsThatOfTheLongRun) {
  EXPECT_NEAR(index_of("if(t < 1e6, 5, sin(t)^2)"), 0.5, 1e-12);
  EXPECT_NEAR(index_of("min(p*t, 3) - 2*(t > 10 and t < 20)"), 3, 1e-12);
  EXPECT_NEAR(index_of("exp(-t/100) + tanh(t - 50) + 2*t/(t + 9) + 1/(1 + exp(20 - t))"), 4, 1e-12);
  EXPECT_NEAR(index_of("1 + (p - 1)*t"), 1, 1e-12);
}

TEST(GrowthIndex, Impulses) {
  EXPECT_NEAR(index_of("1", impulse("every = 2", "x/2")), 1 - std::log(2) / 2, 1e-12);
  EXPECT_NEAR(index_of("0", impulse("every = 1\nfrom = 1e3", "x*if(mod(k, 3) == 0, 8, 1)")),
              std::log(2), 1e-12);
  EXPECT_NEAR(index_of("0", impulse("every = 1", "x*(2 + (-1)^k)")), std::log(3) / 2, 1e-12);
  EXPECT_NEAR(index_of("0", impulse("every = 1", "3*x") + impulse("every = 'pi'", "x - x/2")),
              std::log(3) - std::log(2) / pi, 1e-12);
}

TEST(GrowthIndex, ImpulsesSeeTheSeasonAtTheirOwnTimes) {
  EXPECT_NEAR(index_of("0", impulse("every = 1\nfrom = 0.25", "x*exp(sin(2*pi*t))")), 1, 1e-12);
  // These firings never repeat their phase. The mean of ln(5 + 4 sin) over all phases is ln 4.
  EXPECT_NEAR(index_of("0", impulse("every = 1", "x*(5 + 4*sin(t))")), std::log(4), 1e-12);
}

TEST(GrowthIndex, ImpulsesThatEndDoNotCount) {
  EXPECT_EQ(
      index_of("1", impulse("at = [1, 2]", "x/9") + impulse("every = 1\nuntil = 50", "x + 1")), 1);
}

TEST(GrowthIndex, YearlyMaps) {
  const auto of_map = [](const std::string& next) {
    return analysis_of("populations.x = 1\n" + impulse("every = 1", next))["growth_index"]["x"];
  };
  EXPECT_NEAR(of_map("x*exp(2.7*(1 - x/10))"), 2.7, 1e-12);
  EXPECT_NEAR(of_map("3*x/(1 + x)"), std::log(3), 1e-12);
  EXPECT_NEAR(of_map("5*(1 - exp(-x))"), std::log(5), 1e-12);
  EXPECT_EQ(of_map("max(x - 1, 0)").get<double>(), std::log(0.0));
}

TEST(GrowthIndex, ColouredNoiseThatEntersNonlinearly) {
  const std::string ou = "noise.e = { kind = 'ou', tau = 1, variance = 0.25, mean = 0.1 }";
  EXPECT_NEAR(index_of("exp(e)", ou), std::exp(0.1 + 0.125), 1e-11);
  EXPECT_NEAR(index_of("(e > 0.6)", ou), std::erfc(1 / std::numbers::sqrt2) / 2, 1e-11);
  EXPECT_NEAR(index_of("(e*sin(t))^2", ou), 0.13, 1e-11);
  EXPECT_NEAR(
      index_of("cosh(e)", "noise.e = { kind = 'trichotomous', tau = 1, q = 0.2, amplitude = 2 }"),
      0.6 + 0.4 * std::cosh(2), 1e-12);
  EXPECT_THAT(reason_for("exp(2*e^2)", ou), HasSubstr("extremes of e"));
}

TEST(GrowthIndex, ThePopulationVanishesBeforeTheOthers) {
  const Json index = analysis_of(
      two_populations("x*(2 - 3*y/(x + y))*dt", "y*(4*x/(x + y) - 1)*dt"))["growth_index"];
  EXPECT_NEAR(index["x"], -1, 1e-12);
  EXPECT_NEAR(index["y"], 3, 1e-12);
  EXPECT_NEAR(index_of("1 - x^(0.2*p)"), 1, 1e-12);
}

TEST(GrowthIndex, GivenPeriodIsUsedAndChecked) {
  EXPECT_NEAR(index_of("sin(pi*t)^2", "run.period = 1"), 0.5, 1e-12);
  EXPECT_NEAR(index_of("sin(pi*sqrt(t^2))^2", "run.period = 1"), 0.5, 1e-12);
  EXPECT_THAT(reason_for("sin(pi*sqrt(t^2))^2"), HasSubstr("no period that can be inferred"));
  EXPECT_THAT(reason_for("sin(pi*t)", "run.period = 1"), HasSubstr("does not repeat"));
}

TEST(GrowthIndex, IsLeftOutWithTheReason) {
  EXPECT_THAT(reason_for("1 - t/100"), HasSubstr("trend"));
  EXPECT_THAT(reason_for("exp(sin(t)*sin(sqrt(2)*t))"), HasSubstr("no common multiple"));
  EXPECT_THAT(reason_for("1/sin(t)^2"), HasSubstr("does not converge"));
  EXPECT_THAT(reason_for("-ln(x)"), HasSubstr("no finite limit"));
  EXPECT_THAT(reason_for("1", impulse("every = 1", "x + 1")), HasSubstr("no finite limit"));
  EXPECT_THAT(reason_for("z", "variables.z = 1\nequations.dz = 'dB'"), HasSubstr("the variable z"));
  EXPECT_THAT(why_left_out(analysis_of(one_population("x*dt + sqrt(x)*dB")), "growth_index.x"),
              HasSubstr("no finite limit"));
}

TEST(GrowthIndex, LimitMustNotDependOnHowTheOthersVanish) {
  EXPECT_THAT(reason_for("y/(y + z)",
                         "populations.y = 1\npopulations.z = 1\n"
                         "equations.dy = '-y*dt'\nequations.dz = '-z*dt'"),
              HasSubstr("no finite limit"));
}

TEST(Period, IsInferredFromEverythingThatRepeats) {
  const auto period = [](const std::string& rate, const std::string& rest = "") {
    return analysis_of(one_population("x*(" + rate + ")*dt", rest))["period"];
  };
  EXPECT_NEAR(period("sin(pi*t/2) + mod(t, 6)"), 12, 1e-12);
  EXPECT_NEAR(period("cos(2*pi*t)", impulse("every = 0.4", "x*(1 + mod(k, 3))")), 6, 1e-12);
  EXPECT_NEAR(period("1", "run.period = '2*p'"), 2, 1e-12);
  EXPECT_TRUE(period("1").is_null());
  EXPECT_TRUE(period("sin(t) + sin(pi*t)").is_null());
}

TEST(Verdict, StochasticLogistic) {
  const std::string logistic = one_population("x*(0.5 - x)*dt + p*x*dB");
  EXPECT_EQ(outcome(logistic, "x", 0.99), "persists");
  EXPECT_EQ(outcome(logistic, "x", 1.01), "dies out");
  EXPECT_EQ(undecided_because(logistic), "its growth index is 0");
}

TEST(Verdict, Maps) {
  for (const char* next : {"x*exp(ln(p) - x)", "p*x/(1 + x)"}) {
    const std::string map = "parameters.p = 1\npopulations.x = 1\n" + impulse("every = 1", next);
    EXPECT_EQ(outcome(map, "x", 0.9), "dies out") << next;
    EXPECT_EQ(outcome(map, "x", 1.1), "persists") << next;
  }
}

TEST(Verdict, PredatorFollowsItsPreyIntoExtinction) {
  const std::string text = two_populations("x*(y/(1 + x) - 1)*dt", "y*(p - y - x)*dt");
  EXPECT_EQ(outcome(text, "x", -1), "dies out");
  EXPECT_EQ(outcome(text, "x", 5), "not decided");
}

// In each of these the sign of the index alone would give the wrong answer.
TEST(Verdict, IsWithheldWhereTheOriginMisleads) {
  EXPECT_THAT(undecided_because(one_population("x*(x/0.5 - 1)*(1 - x/5)*dt")),
              HasSubstr("may raise"));
  EXPECT_THAT(undecided_because(one_population("x*(-1 + 3*(x > 0.5) - x)*dt")),
              HasSubstr("may raise"));
  EXPECT_THAT(undecided_because(two_populations("x*(1 - x - 2*y)*dt", "y*(1 - y)*dt")),
              HasSubstr("a term in y may hold it down"));
  EXPECT_THAT(undecided_because(one_population("x*(1 - x)*dt", impulse("at = 3", "x*(1 - p)"))),
              HasSubstr("an impulse may remove all"));
  EXPECT_THAT(undecided_because(one_population(
                  "x*(1 - x)*dt + x*dB", "extinction.gone = { when = 'x < 0.1', absorb = ['x'] }")),
              HasSubstr("can absorb it"));
  EXPECT_EQ(analysis_of(one_population("x*(1 - x)*dt"), {{"x", 0}})["verdict"]["x"]["reason"],
            "it starts at 0");
}

TEST(Verdict, PredatorTiedToItsPreyMustReallyBeTied) {
  const std::string text = two_populations("x*(1 - x - 2*y)*dt", "y*(1 - y - p*y/x)*dt");
  EXPECT_EQ(outcome(text, "x", 1), "persists");
  EXPECT_EQ(outcome(text, "x", 0), "not decided");
}

TEST(Verdict, NeedsBoundedNoise) {
  EXPECT_THAT(undecided_because(one_population("x*(1 - x)*dt + x^2*dB")), HasSubstr("no bound"));
}

}  // namespace
}  // namespace shoal::testing
