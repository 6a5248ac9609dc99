#include <gmock/gmock.h>

#include "host/model/chain.hpp"
#include "tests/support/models.hpp"

// Mistakes in triggers, draws, chains and correlations.

namespace shoal::testing {
namespace {

void expect_refused(const std::string& lines, const std::string& message) {
  const std::string text = "variables.x = 'normal(0, 1)'\n" + lines;
  EXPECT_THAT(refusal([&] { resolve_values(parse_model(text)); }), ::testing::HasSubstr(message))
      << lines;
}

TEST(RandomnessRefusal, Triggers) {
  expect_refused("impulse = [{ rate = 1, every = 1, set.x = 0 }]", "exactly one trigger");
  expect_refused("impulse = [{ rate = -1, set.x = 0 }]", "must be 0 or more");
  expect_refused("impulse = [{ when = 'x', set.x = 0 }]", "not a condition");
  expect_refused("impulse = [{ rate = 1, until = 3, set.x = 0 }]", "go with 'every'");
}

TEST(RandomnessRefusal, Draws) {
  for (const char* elsewhere :
       {"equations.dx = 'normal(0, 1)*dt'", "define.z = 'poisson(1)'",
        "parameters.p = 'beta(1, 2)'", "impulse = [{ rate = 'uniform(0, 1)', set.x = 0 }]"})
    expect_refused(elsewhere, "random draws are for initial values");
  expect_refused("variables.y = 'normal(0, -1)'", "standard deviation");
  expect_refused("variables.y = 'binomial(5, 1.5)'", "p must be from 0 to 1");
  expect_refused("variables.y = 'uniform(2, 1)'", "a must not exceed b");
  expect_refused("variables.y = 'poisson(1, 2)'", "number of arguments");
  expect_refused("variables.y = 'poisson(z)'\nvariables.z = 'y'", "cycle of initial values");
  expect_refused("parameters.beta = 1\nvariables.y = 'beta(x + 1)'", "beta*(x + 1)");
}

TEST(RandomnessRefusal, Chains) {
  const auto chain = [](const std::string& keys) {
    return "noise.m = { kind = 'markov', values = [0, 1], " + keys + " }";
  };
  expect_refused(chain("rates = [[-1, 1]]"), "needs 2 rows of 2 rates");
  expect_refused(chain("rates = [[1, -1], [1, -1]]"), "must be 0 or more");
  expect_refused(chain("rates = [[0.9, 0.1], [0.5, 0.5]]"), "row 1 of the rates sums to 1");
  expect_refused(chain("rates = [[0, 0], [0, 0]]"), "no single stationary distribution");
  expect_refused(chain("rates = [[0, 1], [1, 0]], initial = 2"), "none of the chain's values");
}

TEST(RandomnessRefusal, Correlations) {
  const std::string noises = R"(
    noise = { A.kind = "wiener", B.kind = "wiener", C.kind = "wiener", u = { kind = "ou", tau = 1, variance = 1 } }
    correlation = [{ between = ["A", "B"], rho = 0.9 }, )";
  expect_refused(noises + "{ between = ['B', 'C'], rho = 0.9 }]",
                 "the correlations of A, B, C contradict each other");
  expect_refused(noises + "{ between = ['B', 'C'], rho = 2 }]", "from -1 to 1");
  expect_refused(noises + "{ between = ['B', 'A'], rho = 0 }]", "has a correlation already");
  expect_refused(noises + "{ between = ['B', 'u'], rho = 0 }]", "both wiener or both ou");
  expect_refused(noises + "{ between = ['B', 'D'], rho = 0 }]", "not a noise of kind wiener or ou");
}

TEST(Chain, TransientValuesHaveNoStationaryWeight) {
  const Chain chain{.values = {0, 1, 2}, .rates = {{0, 5, 0}, {0, 0, 1e-20}, {0, 1, 0}}};
  EXPECT_THAT(chain.stationary().value_or(std::vector<double>{}),
              ::testing::ElementsAre(0, 1, ::testing::DoubleEq(1e-20)));
}

}  // namespace
}  // namespace shoal::testing
