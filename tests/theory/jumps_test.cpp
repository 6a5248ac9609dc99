// Growth indices and verdicts under random factors, and under impulses by `rate` and `when`.

#include <boost/math/special_functions/digamma.hpp>

#include <cmath>
#include <numbers>

#include "host/studies/solve.hpp"
#include "tests/theory/indices.hpp"

namespace shoal::testing {
namespace {

using std::numbers::egamma;
using std::numbers::ln2;
using std::numbers::pi;
using ::testing::HasSubstr;

constexpr double kRuin = -std::numeric_limits<double>::infinity();
constexpr double kAccuracy = 1e-9;

double digamma(double x) { return boost::math::digamma(x); }
double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

template <class Function>
double poisson_sum(double mean, const Function& f) {
  double sum = 0;
  for (int k = 0; k < 100; ++k) sum += std::pow(mean, k) / std::tgamma(k + 1) * f(k);
  return sum * std::exp(-mean);
}

double mean_log(const std::string& factor) {
  return index_of("0", impulse("every = 1", "x*(" + factor + ")"));
}

double halving_at(const std::string& rate, const std::string& before = "") {
  return index_of("0", before + impulse("rate = '" + rate + "'", "x/2"));
}

TEST(RandomFactor, OfEachContinuousLaw) {
  EXPECT_EQ(mean_log("lognormal(0.3, 2)"), 0.3);
  EXPECT_NEAR(mean_log("uniform(0.5, 2)"), 2.5 * ln2 / 1.5 - 1, kAccuracy);
  EXPECT_NEAR(mean_log("exponential(3*p)"), std::log(3) - egamma, kAccuracy);
  EXPECT_NEAR(mean_log("beta(2, 5)"), digamma(2) - digamma(7), kAccuracy);
  EXPECT_NEAR(mean_log("exp(normal(1, 2)^2)"), 5, kAccuracy);
  EXPECT_NEAR(mean_log("exp(-exponential(0.4))"), -0.4, kAccuracy);
}

TEST(RandomFactor, OfCounts) {
  EXPECT_NEAR(mean_log("1 + poisson(3)"), poisson_sum(3, [](int k) { return std::log(1 + k); }),
              1e-13);
  EXPECT_NEAR(mean_log("1 + binomial(2, 0.3)"), 0.42 * ln2 + 0.09 * std::log(3), 1e-13);
  EXPECT_NEAR(mean_log("1 + poisson(1e8)"), std::log(1e8) + 0.5e-8, 1e-11);
  EXPECT_NEAR(mean_log("3*(p/2)^poisson(5000)"), std::log(3) - 5000 * ln2, kAccuracy);
  EXPECT_NEAR(mean_log("binomial(4, p)/2 + poisson(1 - p)"), ln2, 1e-13);
}

TEST(RandomFactor, ThatTouchesZero) {
  EXPECT_NEAR(mean_log("uniform(0, 1)"), -1, kAccuracy);
  EXPECT_NEAR(mean_log("1 - uniform(0, p)"), -1, kAccuracy);
  EXPECT_NEAR(mean_log("max(0, 1 - uniform(0.5, p))"), -1 - ln2, kAccuracy);
  EXPECT_NEAR(mean_log("abs(normal(0, 1))"), -(egamma + ln2) / 2, kAccuracy);
  // A noncentral chi-squared law is a Poisson mixture of central ones.
  for (const double mean : {1.0, 0.7})
    EXPECT_NEAR(mean_log("normal(" + std::to_string(mean) + ", 1)^2"),
                ln2 + poisson_sum(mean * mean / 2, [](int k) { return digamma(k + 0.5); }), 1e-8);
}

TEST(RandomFactor, BetaLawsOfExtremeShapes) {
  EXPECT_NEAR(mean_log("beta(0.01, 3)"), digamma(0.01) - digamma(3.01), 1e-8);
  EXPECT_NEAR(mean_log("1 - beta(0.05, 0.02)"), digamma(0.02) - digamma(0.07), 1e-8);
  EXPECT_NEAR(mean_log("1 - beta(1e-7, 1)"), digamma(1) - digamma(1 + 1e-7), 1e-10);
  EXPECT_NEAR(mean_log("beta(1e8, 3e8)"), digamma(1e8) - digamma(4e8), kAccuracy);
  EXPECT_THAT(reason_for("0", impulse("every = 1", "x*(1 - p*beta(1, 0.1))")),
              HasSubstr("within rounding of 0"));
}

TEST(RandomFactor, OfSeveralDraws) {
  EXPECT_NEAR(mean_log("uniform(0, 1) + uniform(0, 1)"), 2 * ln2 - 1.5, 1e-8);
  EXPECT_NEAR(mean_log("exponential(1) + exponential(1)"), 1 - egamma, 1e-8);
  EXPECT_NEAR(mean_log("p*beta(1, 1)*lognormal(2, 1)*uniform(0, 1)/beta(2, 1)"), 0.5, kAccuracy);
  EXPECT_NEAR(mean_log("if(uniform(0, 1) < 0.1, beta(1, 1), 1)"), -0.1, kAccuracy);
  EXPECT_NEAR(mean_log("1 + (poisson(uniform(0, 2)) == 0)"), ln2 * (1 - std::exp(-2)) / 2,
              kAccuracy);
  EXPECT_NEAR(index_of("0", impulse("every = 1\nlet.u = 'uniform(0, 1)'", "x*(u + u)")), ln2 - 1,
              kAccuracy);
}

TEST(RandomFactor, ThatCanBeZeroOrNegativeIsRuinHoweverRarely) {
  for (const char* factor :
       {"normal(1, 0.3)", "normal(1, 0.001)", "max(0, normal(1, 0.001))", "uniform(-1e-9, 1)",
        "1 - exponential(1e-4)", "poisson(1000)/1000", "binomial(500, 0.9)/450",
        "1 - binomial(500, 0.01)/500", "1 - poisson(0.1)/1000", "uniform(0, 1) > 1e-6",
        "1 - 1.2*beta(50, 500)", "uniform(0, 1) + uniform(-0.01, 1)"})
    EXPECT_EQ(mean_log(factor), kRuin) << factor;
}

TEST(RandomFactor, ThatOnlyUnderflowsIsNot) {
  EXPECT_NEAR(mean_log("uniform(0, 1)^60"), -60, 1e-8);
  // By symmetry, ln(1 - tanh z) has the mean of -ln cosh z.
  EXPECT_NEAR(mean_log("1 - tanh(normal(0, 1.5))"), -mean_log("cosh(normal(0, 1.5))"), 1e-8);
}

TEST(RandomFactor, WhoseLawFollowsSeasonsAndNoise) {
  EXPECT_NEAR(mean_log("beta(1 + mod(k, 2), 1)"), -0.75, kAccuracy);
  EXPECT_NEAR(index_of("0", "noise.e = { kind = 'dichotomous', tau = 1, amplitude = 1 }\n" +
                                impulse("every = 2", "x*beta(2 + e, 1)")),
              -1.0 / 3, kAccuracy);
  EXPECT_NEAR(index_of("0", impulse("rate = 1", "x*if(uniform(0, 1) < sin(t)^2, 0.5, 1)")),
              -ln2 / 2, kAccuracy);
  EXPECT_NEAR(index_of("0", impulse("rate = 1", "x*if(binomial(1, 0.3) > 2*sin(t), 0.5, 1)")),
              -ln2 * (0.7 / 2 + 0.3 * 2 / 3), kAccuracy);
}

TEST(RandomFactor, IsLeftOutWithTheReason) {
  const auto reason = [](const char* value) {
    return reason_for("1", impulse("every = 1", value));
  };
  EXPECT_THAT(reason("poisson(2*x)"), HasSubstr("one by one"));
  EXPECT_THAT(reason("binomial(x, 0.5)"), HasSubstr("one by one"));
  EXPECT_THAT(reason("x*beta(1 + x, 2)"), HasSubstr("depends on a state"));
  EXPECT_THAT(reason("x*beta(1e-300, 1e300)"), HasSubstr("a shape of a beta draw"));
  EXPECT_THAT(reason("x*exp(1/uniform(0, 1))"), HasSubstr("extremes of a random draw"));
  EXPECT_THAT(reason("x + normal(0, sqrt(x))"), HasSubstr("no finite limit"));
}

TEST(ImpulseAtARate, AddsItsRateTimesTheMeanLogFactor) {
  EXPECT_NEAR(index_of("1", impulse("rate = 0.3", "x*uniform(0, 1)")), 0.7, kAccuracy);
  EXPECT_NEAR(halving_at("2 + sin(t)"), -2 * ln2, 1e-12);
  EXPECT_NEAR(index_of("0", impulse("rate = '1 + cos(t)'", "x*exp(cos(t))")), 0.5, 1e-12);
  EXPECT_NEAR(halving_at("3 + 5*x/(1 + x)"), -3 * ln2, 1e-12);
  EXPECT_EQ(halving_at("t < 100"), 0);
}

TEST(ImpulseAtARate, NegativeRatesCountAsZero) {
  EXPECT_NEAR(halving_at("sin(t + 1)"), -ln2 / pi, 1e-12);
  const double density = std::exp(-0.125) / std::sqrt(2 * pi);
  EXPECT_NEAR(halving_at("e", "noise.e = { kind = 'ou', tau = 1, variance = 4, mean = 1 }\n"),
              -ln2 * (normal_below(0.5) + 2 * density), 1e-11);
}

TEST(ImpulseAtARate, SharesTheNoiseWithItsFactor) {
  EXPECT_NEAR(index_of("0", "noise.e = { kind = 'dichotomous', tau = 1, amplitude = 0.5 }\n" +
                                impulse("rate = '1 + e'", "x*exp(e)")),
              0.25, 1e-13);
}

TEST(ImpulseAtARate, RuinCountsOnlyWhereItFires) {
  EXPECT_EQ(index_of("1", impulse("rate = 1e-12", "0*x")), kRuin);
  EXPECT_EQ(index_of("1", impulse("rate = '1 - p'", "0*x")), 1);
  EXPECT_EQ(index_of("1", impulse("rate = 'sin(t) - 0.5'", "x*(sin(t) > 0)")), 1);
  EXPECT_THAT(reason_for("1", impulse("rate = 'x'", "0")), HasSubstr("no finite limit"));
}

TEST(ImpulseAtARate, IsLeftOutWithTheReason) {
  EXPECT_THAT(reason_for("1", impulse("rate = '2*x'", "x + 1")), HasSubstr("one by one"));
  EXPECT_THAT(reason_for("1", impulse("rate = 2", "x + 1")), HasSubstr("no finite limit"));
  EXPECT_THAT(reason_for("1", impulse("rate = 't'", "x/2")), HasSubstr("trend"));
  EXPECT_THAT(reason_for("1", impulse("rate = '1/k'", "x/2")), HasSubstr("its counter"));
  EXPECT_THAT(reason_for("1", impulse("rate = '1/dt'", "x/2")), HasSubstr("the step dt"));
  EXPECT_THAT(
      reason_for("1", "variables.z = 1\nequations.dz = 'dB'\n" + impulse("rate = 'z'", "x/2")),
      HasSubstr("the variable z"));
  EXPECT_EQ(why_left_out(analysis_of(logistic("1", impulse("rate = '1/k'", "x/2"))), "equilibria"),
            "impulses recur for ever");
}

TEST(ImpulseAtARate, HasThePeriodOfItsRate) {
  EXPECT_NEAR(analysis_of(logistic("1", impulse("rate = 'mod(t, 3)'", "x/2")))["period"], 3, 1e-12);
  EXPECT_NEAR(halving_at("sin(pi*sqrt(t^2))^2", "run.period = 1\n"), -ln2 / 2, 1e-12);
}

TEST(ImpulseAtARate, CriticalValuesCanBeSolvedFor) {
  const auto critical = [](const std::string& catastrophe) {
    return solved(parse_model(logistic("0.5", catastrophe)),
                  {"p", 0, 3, "growth_index.x", 0})["value"];
  };
  EXPECT_NEAR(critical(impulse("rate = 'p'", "x*beta(2, 1)")), 1, 1e-8);
  // Beyond p = 1 the index is minus infinity. At p = 1/2 the mean logarithm is ln 2 - 1.
  EXPECT_NEAR(critical(impulse("rate = '0.5/(1 - ln(2))'", "x*(1 - uniform(0, p))")), 0.5, 1e-8);
}

TEST(VerdictUnderJumps, FollowsTheIndex) {
  for (const char* value : {"x*uniform(0, 1)", "x*(1 - beta(1, 1))", "x*lognormal(-1, 3)"}) {
    const std::string text = logistic("1", impulse("rate = 'p'", value));
    EXPECT_EQ(outcome(text, "x", 0.99), "persists") << value;
    EXPECT_EQ(outcome(text, "x", 1.01), "dies out") << value;
  }
  EXPECT_EQ(outcome(logistic("9", impulse("rate = 1", "x*normal(1, 0.1)"))), "dies out");
}

TEST(VerdictUnderJumps, YearlyMapsInARandomEnvironment) {
  for (const char* next : {"x*exp(normal(ln(p), 1) - x)", "p*x*lognormal(0, 1)/(1 + x)"}) {
    const std::string map = "parameters.p = 1\npopulations.x = 1\n" + impulse("every = 1", next);
    EXPECT_EQ(outcome(map, "x", 0.9), "dies out") << next;
    EXPECT_EQ(outcome(map, "x", 1.1), "persists") << next;
  }
}

TEST(VerdictUnderJumps, CrashesThatCrowdingMakesMoreFrequent) {
  const std::string text = logistic("p", impulse("rate = '1 + x'", "x/2"));
  EXPECT_EQ(outcome(text, "x", 0.69), "dies out");
  EXPECT_EQ(outcome(text, "x", 0.70), "persists");
}

// In each of these the sign of the index alone could give the wrong answer.
TEST(VerdictUnderJumps, IsWithheldWhereTheOriginMisleads) {
  EXPECT_THAT(undecided_because(logistic("1", impulse("rate = '9*exp(-50*x)'", "x/2"))),
              HasSubstr("may raise"));
  EXPECT_THAT(undecided_because(logistic("-1", impulse("rate = '9*x'", "2*x"))),
              HasSubstr("may raise"));
  EXPECT_THAT(undecided_because(
                  two_populations("x*(1 - x)*dt", "y*(1 - y)*dt", impulse("rate = '9*y'", "x/2"))),
              HasSubstr("a term in y may hold it down"));
  EXPECT_THAT(undecided_because(logistic("1", impulse("at = 1", "x*binomial(1, 0.5)"))),
              HasSubstr("may remove all"));
}

TEST(ImpulseByCondition, DoesNotCountIfItStopsFiringWhenRare) {
  for (const char* when : {"x > 0.5*p", "x > p and sin(t) > 0", "t > 5*p", "x > 0.1*k"}) {
    const std::string text = impulse("when = '" + std::string(when) + "'", "0.1");
    EXPECT_EQ(index_of("1", text), 1) << when;
    EXPECT_EQ(outcome(logistic("1", text)), "persists") << when;
  }
  EXPECT_EQ(outcome(logistic("-1", impulse("when = 'x > 0.5'", "x/2"))), "dies out");
}

TEST(ImpulseByCondition, RulesOutWhatItMayChange) {
  for (const char* when : {"when = 'sin(t) > 0'", "when = 't > k'"})
    EXPECT_THAT(reason_for("1", impulse(when, "x/2")), HasSubstr("may go on firing")) << when;
  EXPECT_THAT(undecided_because(logistic("-1", impulse("when = 'x < 0.1'", "2*x"))),
              HasSubstr("may keep raising it"));
  EXPECT_THAT(undecided_because(two_populations("x*(1 - x)*dt", "y*(1 - y)*dt + y*dB",
                                                impulse("when = 'y > 1'", "x/9"))),
              HasSubstr("may keep lowering it"));
  EXPECT_THAT(
      why_left_out(analysis_of(logistic("1", impulse("when = 'x > 0.5'", "x/2"))), "equilibria"),
      HasSubstr("by 'when'"));
}

}  // namespace
}  // namespace shoal::testing
