#include "host/system/system.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "host/expression/tape.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

System system_of(const std::string& equation, const std::string& condition = "x < 1") {
  return make_system(
      parse_model(
          "parameters = { p = 2 }\npopulations = { x = 1, n = 1 }\n"
          "noise = { B.kind = 'wiener', e = { kind = 'dichotomous', tau = 1, amplitude = 1 } }\n"
          "equations = { dn = 'dt', dx = '" +
          equation + "' }\nextinction.c = '" + condition + "'"),
      Scheme::kHeun);
}

TEST(System, PopulationsWithProportionalRatesAreLogarithmic) {
  for (const char* equation : {"x*(1 - x)*dt + x*dB", "(p*x - x^2/n)*dt", "x*n/(x + n)*dt",
                               "if(t < 1, x, -x)*dt", "-x*ln(x)*dt"})
    EXPECT_TRUE(system_of(equation).coordinates[0].logarithmic) << equation;
  for (const char* equation : {"(1 - x)*dt", "x*dt + sqrt(x)*dB", "x*(1 - n/x)*dt", "x^p*dt"})
    EXPECT_TRUE(system_of(equation).coordinates[0].truncated) << equation;
}

TEST(System, TheWeakOrderOfHeunIsTwoUnlessWhiteNoiseFollowsOu) {
  for (const char* name : {"invasion", "harrison", "gompertz"})
    EXPECT_EQ(make_system(example(name), Scheme::kHeun).weak_order(), 2);
  EXPECT_EQ(system_of("x*(1 + e)*dB").weak_order(), 2);
  EXPECT_EQ(system_of("sqrt(x)*dB").weak_order(), 2);
  const Model following = parse_model(R"toml(
    variables.x = 0
    noise = { B.kind = "wiener", u = { kind = "ou", tau = 1, variance = 1 } }
    equations.dx = "u*dB")toml");
  EXPECT_EQ(make_system(following, Scheme::kHeun).weak_order(), 1);
  EXPECT_EQ(make_system(example("invasion"), Scheme::kEuler).weak_order(), 1);
}

TEST(System, OnlyNonlinearSwitchingNoiseCutsSteps) {
  EXPECT_FALSE(system_of("x*(1 + p*e - e*n)*dt").cuts_steps());
  EXPECT_TRUE(system_of("x*exp(e)*dt").cuts_steps());
  EXPECT_TRUE(system_of("x*e*dB").cuts_steps());
}

TEST(System, AStateAgainstALevelIsABarrierHoweverItIsWritten) {
  const double p = 2;
  const Bindings values = Bindings().bind(Kind::kParameter, &p);
  for (const char* condition : {"x <= 4", "4 > x", "x - 4 < 0", "not x > 4", "x/p < 2", "-p*x > -8",
                                "ln(x) < ln(4)", "log10(x/4) < 0", "sqrt(x) < p", "x^p < 16",
                                "1/x > 0.25", "3*x < x + 8", "exp(-x) > exp(-4)"}) {
    for (const char* equation : {"x*dB", "dB"}) {
      const System system = system_of(equation, condition);
      ASSERT_EQ(system.conditions[0].barriers.size(), 1) << condition;
      const Barrier& barrier = system.conditions[0].barriers[0];
      EXPECT_EQ(evaluate(barrier.side, values), 1) << condition;
      EXPECT_NEAR(evaluate(barrier.level, values),
                  system.coordinates[0].logarithmic ? std::log(4) : 4, 1e-14)
          << condition;
      EXPECT_EQ(evaluate(system.conditions[0].rest, values), 0) << condition;
    }
  }
}

TEST(System, AlternativesAndSmoothNoisyConditionsAreBarriers) {
  const auto barriers = [](const char* condition) {
    return system_of("x*dB", condition).conditions[0].barriers.size();
  };
  EXPECT_EQ(barriers("x < 1 or n > 5"), 2);
  EXPECT_EQ(barriers("not (1 < x < 3)"), 2);
  EXPECT_EQ(barriers("abs(x - 2) > 1"), 2);
  EXPECT_EQ(barriers("abs(x - 2)/3 - 1 >= 0"), 2);
  EXPECT_EQ(barriers("x < 1 and n < 1"), 1);
  EXPECT_EQ(barriers("x + n < 1"), 1);
  EXPECT_EQ(barriers("floor(x) + n < 1"), 0);
}

TEST(System, APopulationIsAlwaysAboveANegativeLevel) {
  EXPECT_TRUE(system_of("x*dB", "x > -1").conditions[0].rest.is(1));
  EXPECT_TRUE(system_of("x*dB", "x >= 0").conditions[0].rest.is(1));
  EXPECT_TRUE(system_of("x*dB", "x > 0").conditions[0].rest.is(0));
}

}  // namespace
}  // namespace shoal::testing
