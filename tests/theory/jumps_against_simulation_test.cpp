// The theory of regimes and jumps against Monte Carlo. Tolerances are four standard errors.

#include <cmath>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/studies/analyze.hpp"
#include "host/theory/linearized.hpp"
#include "tests/theory/indices.hpp"

namespace shoal::testing {
namespace {

/// Every source of growth at once, with a period of 2. All noises start stationary.
constexpr const char* kStormyStock = R"toml(
  [populations]
  x = 1e-100
  [noise]
  regime = { kind = "markov", values = [0, 1, 3], rates = [[0, 1, 1], [0, 0, 2], [3, 0, 0]] }
  e = { kind = "ou", tau = 0.5, variance = 0.5 }
  f = { kind = "ou", tau = 2, variance = 0.5 }
  [[correlation]]
  between = ["e", "f"]
  rho = 0.8
  [equations]
  dx = "x*(sqrt(regime) + e*f - x)*dt"
  [[impulse]]
  rate = "regime*(0.5 + sin(pi*t)) + x"
  set.x = "x*(1 - beta(1 + regime, 3))"
  [[impulse]]
  every = 2
  set.x = "x*(0.5 + poisson(2))*uniform(0, 1)"
  [[impulse]]
  when = "x > 0.5"
  set.x = "0.1"
  [observe]
  lnx = "ln(x)"
  [run]
  t_end = 8
  dt = 0.02
  record = "after"
)toml";

RunOptions by_reference(std::uint64_t paths) {
  return {.paths = paths, .final_only = true, .backend = BackendChoice::kReference};
}

TEST(JumpsAgainstSimulation, ARarePopulationGrowsAtItsIndex) {
  const Model model = parse_model(kStormyStock);
  const SeriesResult logarithm = simulate(model, by_reference(2000)).series_named("lnx");
  EXPECT_NEAR((logarithm.mean.back() - std::log(1e-100)) / 8,
              analysis_of(model)["growth_index"]["x"], 4 * logarithm.mean_se.back() / 8);
}

TEST(JumpsAgainstSimulation, WithoutResidentsTheInvasionRateIsTheIndex) {
  const Json document =
      analyzed(parse_model(kStormyStock), {.paths = 2000, .backend = BackendChoice::kReference});
  const Json& rate = document["invasion_rate"]["x"];
  EXPECT_NEAR(rate["mean"], document["growth_index"]["x"], 4 * rate["mean_se"].get<double>());
}

TEST(JumpsAgainstSimulation, InvasionRatesSeeResidentsWithRandomStarts) {
  // The resident has mean 2 whatever the invader's own start becomes, and halves it at that rate.
  const Json rate =
      analyzed(parse_model("populations.x = 'uniform(0, 2)'\npopulations.y = 'poisson(2*x)'\n"
                           "equations.dx = 'x*dt'\n" +
                           impulse("rate = 'y'", "x/2")),
               {.paths = 4000,
                .dt = 0.5,
                .t_end = 4,
                .backend = BackendChoice::kReference})["invasion_rate"];
  EXPECT_EQ(rate.size(), 1);
  EXPECT_NEAR(rate["x"]["mean"], 1 - 2 * std::log(2), 4 * rate["x"]["mean_se"].get<double>());
}

TEST(JumpsAgainstSimulation, LinearisedModelKeepsItsChainAndItsRandomStart) {
  const Model model = parse_model(
      "populations.x = 'uniform(1, 4)'\nequations.dx = 'x*(r - r*x/2)*dt'\nrun.t_end = 1\n"
      "run.dt = 0.01\nnoise.r = { kind = 'markov', values = [0, 3], rates = [[0, 2], [1, 0]] }");
  const SeriesResult deviation = simulate(linearized(model), by_reference(8000)).series[0];
  // The start is independent of the chain, so the mean follows that of the mean start.
  const Json course = analysis_of(model, {{"x", 2.5}}, {0, 1})["equilibria"][0]["course"];
  EXPECT_NEAR(deviation.mean.back(), course["moments"]["first"]["x"][1],
              4 * deviation.mean_se.back());
}

TEST(Fishery, HasTheIndexOfItsClosedForm) {
  const double mean_log = (0.8 * std::log(0.8) - 0.2 * std::log(0.2)) / 0.6 - 1;
  const Json document = analysis_of(example("fishery"));
  EXPECT_NEAR(document["growth_index"]["stock"],
              (2 * 0.5 + 0.1) / 3 - 0.15 - 0.15 * 0.15 / 2 + 0.05 * mean_log, 1e-10);
  EXPECT_EQ(document["verdict"]["stock"]["outcome"], "persists");
}

}  // namespace
}  // namespace shoal::testing
