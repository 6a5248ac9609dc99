#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Regimes, all_platforms());

TEST_P(Regimes, AChainHasItsLawAtAnyStep) {
  // The cycle spends times in the ratio 6 : 3 : 2 in its values, two of which are equal.
  const Result result = run(R"toml(
    variables = { time_on = 0 }
    equations.dtime_on = "on*dt"
    observe = { now_on = "on", at_rest = "cycle == 0.3", trapped = "trap" }
    run = { t_end = 1, dt = 1, save_every = 1, paths = 400_000 }
    [noise]
    on = { kind = "markov", values = [0, 1], rates = [[-0.1, 0.1], [1, -1]], initial = 0 }
    cycle = { kind = "markov", values = [0.3, 7, 0.3], rates = [[0, 10, 0], [0, 0, 20], [30, 0, 0]] }
    trap = { kind = "markov", values = [0, 1], rates = [[-1, 1], [0, 0]], initial = 0 })toml");
  const At end(result);
  // From tests/expected_values/closed_forms.py.
  EXPECT_TRUE(agrees(end.mean("now_on"), 0.060648));
  EXPECT_TRUE(agrees(end.mean("time_on"), (0.1 - 0.060648) / 1.1));
  EXPECT_TRUE(agrees(end.mean("trapped"), -std::expm1(-1)));
  for (const double time : {0, 1}) EXPECT_TRUE(agrees(At(result, time).mean("at_rest"), 8. / 11));
}

SHOAL_ON_PLATFORMS(Correlations, all_platforms());

TEST_P(Correlations, OfWienerProcesses) {
  const std::string text = R"toml(
    parameters = { rho = 0.5 }
    variables = { X = 0, Y = 0, Z = 0 }
    noise = { W1.kind = "wiener", W2.kind = "wiener", W3.kind = "wiener" }
    correlation = [{ between = ["W2", "W1"], rho = "rho" }, { between = ["W1", "W3"], rho = -0.4 },
                   { between = ["W2", "W3"], rho = -0.4 }]
    equations = { dX = "dW1", dY = "dW2", dZ = "dW3" }
    observe = { first = "X - Y", second = "Y - Z" }
    run = { t_end = 2, dt = 1, save_every = 2, paths = 100_000 })toml";
  for (const double rho : {0.5, 1.0}) {
    const Result result = run(text, {.set = {{"rho", rho}}});
    EXPECT_TRUE(agrees(At(result).variance("second"), 2 * 2.8));
    EXPECT_TRUE(agrees(At(result).variance("Z"), 2));
    if (rho < 1) {
      EXPECT_TRUE(agrees(At(result).variance("first"), 2));
    } else {
      EXPECT_NEAR(At(result).variance("first").value, 0, 1e-10);
    }
  }
}

TEST_P(Correlations, OfTheDriversOfOuNoisesHoldAtAnyStep) {
  const std::string text = R"toml(
    variables = { U = 0, V = 0 }
    noise = { u = { kind = "ou", tau = 0.2, variance = 1 }, B.kind = "wiener", v = { kind = "ou", tau = 3, variance = 4 } }
    correlation = [{ between = ["u", "v"], rho = 0.8 }]
    equations = { dU = "u*dt", dV = "v*dt" }
    observe = { values = "u*v", integrals = "U*V", mixed = "u*V", square = "v^2" }
    run = { t_end = 2, save_every = 2, paths = 300_000 })toml";
  // E u(s) v(r) is this, times exp(-|s - r|/tau) with the tau of the later one.
  const double covariance = 0.8 * 2 * 2 * std::sqrt(0.2 * 3) / 3.2;
  const auto once = [](double tau) { return -tau * std::expm1(-2 / tau); };
  const auto twice = [&](double tau) { return tau * (2 - once(tau)); };
  for (const double dt : {2.0, 0.1}) {
    const Result result = run(text, {.dt = dt});
    for (const double time : {0, 2}) {
      EXPECT_TRUE(agrees(At(result, time).mean("values"), covariance)) << dt;
      EXPECT_TRUE(agrees(At(result, time).mean("square"), 4)) << dt;
    }
    EXPECT_TRUE(agrees(At(result).mean("mixed"), covariance * once(0.2))) << dt;
    EXPECT_TRUE(agrees(At(result).mean("integrals"), covariance * (twice(0.2) + twice(3)))) << dt;
  }
}

SHOAL_ON_PLATFORMS(Stratonovich, all_platforms());

TEST_P(Stratonovich, FollowsTheOrdinaryChainRule) {
  // So X = exp(W), P = W^2/2, and Z = (2 + B)^2, whose mean is 4 + t.
  const Result result = run(R"toml(
    populations = { X = 1, Z = 4 }
    variables = { W = 0, P = 0 }
    noise = { A.kind = "wiener", B.kind = "wiener" }
    equations = { dX = "X*dA", dW = "dA", dP = "W*dA", dZ = "2*sqrt(Z)*dB" }
    observe = { error = "abs(P - W^2/2)" }
    run = { t_end = 1, dt = 0.01, save_every = 1, paths = 50_000, calculus = "stratonovich" })toml");
  // exp(1/2), from tests/expected_values/closed_forms.py.
  EXPECT_TRUE(agrees(At(result).mean("X"), 1.648721));
  EXPECT_TRUE(agrees(At(result).mean("Z"), 5));
  EXPECT_LT(At(result).value("error"), 1e-5);
  EXPECT_EQ(result.failed_paths, 0);
}

}  // namespace
}  // namespace shoal::testing
