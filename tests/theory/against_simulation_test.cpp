// Each theory against Monte Carlo, on models of three species. Tolerances are four standard errors.

#include <fmt/format.h>

#include <cmath>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/studies/analyze.hpp"
#include "host/theory/linearized.hpp"
#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

constexpr std::array kSpecies{"x", "y", "z"};

double number(const Json& value) { return value.get<double>(); }

/// Linear in the logarithms, under all three kinds of noise.
constexpr const char* kGompertzChain = R"toml(
  [populations]
  x = 20
  y = 1
  z = 0.1
  [noise]
  e = { kind = "ou", tau = 2, variance = 0.3, mean = 0.2, initial = 1 }
  f = { kind = "trichotomous", q = 0.3, tau = 0.5, amplitude = 0.8 }
  V = { kind = "wiener" }
  W = { kind = "wiener" }
  [equations]
  dx = "x*(1 + e - 0.8*ln(x) - 0.3*ln(y))*dt + 0.4*x*dV"
  dy = "y*(0.5*e + 0.4*ln(x) - 0.7*ln(y) - 0.2*ln(z))*dt + y*(0.2*dV + 0.3*dW)"
  dz = "z*(f - 0.5 + 0.3*ln(y) - 0.9*ln(z))*dt"
  [observe]
  lnx = "ln(x)"
  lny = "ln(y)"
  lnz = "ln(z)"
)toml";

/// Competitors through seasons of length 4, with a late harvest and a closed season.
constexpr const char* kSeasonalCompetitors = R"toml(
  [parameters]
  start = 1
  [define]
  season = "sin(pi*t/2)"
  [populations]
  x = "start"
  y = "start"
  z = "start"
  [noise]
  e = { kind = "dichotomous", tau = 0.5, amplitude = 0.4 }
  W = { kind = "wiener" }
  [equations]
  dx = "x*(0.6 + 0.5*season - x - 0.5*y - 0.5*z)*dt + 0.4*(1 + season)*x*dW"
  dy = "y*(0.2*exp(e + season) - 0.3*x - y)*dt"
  dz = "z*(if(mod(t, 2) < 0.5, 1, -0.2) - 0.1*x - z)*dt + 0.3*z*dW"
  [[impulse]]
  every = 1
  counter = "k"
  set.y = "y*(1 - if(k > 6, 0.4 + 0.2*season, 0))"
  [[impulse]]
  every = 4
  from = 3
  set.z = "0.4*z"
  [observe]
  lnx = "ln(x)"
  lny = "ln(y)"
  lnz = "ln(z)"
)toml";

/// The standard error of a sample covariance, bounded by Cauchy and Schwarz from the kurtoses.
double covariance_error(const Result& result, std::size_t a, std::size_t b, std::size_t save) {
  const auto fourth = [&](const SeriesResult& s) {
    return s.kurtosis[save] * s.variance[save] * s.variance[save];
  };
  const double covariance = result.covariance(a, b)[save];
  return std::sqrt(
      (std::sqrt(fourth(result.series[a]) * fourth(result.series[b])) - covariance * covariance) /
      static_cast<double>(result.run.paths));
}

TEST(TheoryAgainstSimulation, MomentsOfTheLinearisedModel) {
  Model model = linearized(parse_model(kFoodWeb));
  const auto u = [](std::size_t i) { return Expr::symbol(Kind::kState, i); };
  for (std::size_t i = 0; i < 3; ++i)
    for (std::size_t j = i; j < 3; ++j)
      model.observables.push_back({std::string(kSpecies[i]) + kSpecies[j], {u(i) * u(j)}});
  const Result result =
      simulate(model, {.paths = 100'000, .dt = 0.005, .t_end = 3, .save_every = 1});
  const Json moments = analysis_of(kFoodWeb, {}, result.time)["equilibria"][0]["course"]["moments"];

  for (std::size_t save = 1; save < result.time.size(); ++save) {
    for (std::size_t i = 0; i < 3; ++i) {
      const SeriesResult& first = result.series[i];
      EXPECT_NEAR(first.mean[save], moments["first"][kSpecies[i]][save], 4 * first.mean_se[save]);
      for (std::size_t j = i; j < 3; ++j) {
        const SeriesResult& second = result.series_named(std::string(kSpecies[i]) + kSpecies[j]);
        EXPECT_NEAR(second.mean[save], moments["second"][kSpecies[i]][kSpecies[j]][save],
                    4 * second.mean_se[save]);
      }
    }
  }
}

TEST(TheoryAgainstSimulation, MomentsEndUpGrowingAtTheStatedRates) {
  const Json at = analysis_of(kFoodWeb, {}, {0, 300, 301})["equilibria"][0];
  const auto slope = [](const Json& course) {
    return std::log(number(course[2]) / number(course[1]));
  };
  EXPECT_NEAR(slope(at["course"]["moments"]["first"]["z"]), at["moment_growth"]["first"], 1e-9);
  EXPECT_NEAR(slope(at["course"]["moments"]["second"]["z"]["z"]), at["moment_growth"]["second"],
              1e-9);
}

TEST(TheoryAgainstSimulation, ExactMeanAndCovarianceOfLogarithms) {
  const Model model = parse_model(kGompertzChain);
  const Result result =
      simulate(model, {.paths = 50'000, .dt = 0.025, .t_end = 24, .save_every = 2});
  const Json at = analysis_of(model, {}, result.time)["equilibria"][0];
  EXPECT_EQ(at["log_covariance_is_exact"], true);
  const std::size_t last = result.time.size() - 1;
  for (std::size_t i = 0; i < 3; ++i) {
    const SeriesResult& series = result.series[3 + i];
    EXPECT_NEAR(series.mean[1], at["course"]["log_mean"][kSpecies[i]][1], 4 * series.mean_se[1]);
    EXPECT_NEAR(series.mean[last], at["log_mean"][kSpecies[i]], 4 * series.mean_se[last]);
    for (std::size_t j = i; j < 3; ++j) {
      const auto& simulated = result.covariance(3 + i, 3 + j);
      EXPECT_NEAR(simulated[1], at["course"]["log_covariance"][kSpecies[i]][kSpecies[j]][1],
                  4 * covariance_error(result, 3 + i, 3 + j, 1));
      EXPECT_NEAR(simulated[last], at["log_covariance"][kSpecies[i]][kSpecies[j]],
                  4 * covariance_error(result, 3 + i, 3 + j, last));
    }
  }
}

TEST(TheoryAgainstSimulation, ApproximateCovarianceUnderWeakNoise) {
  // The approximation errs by about scale^2, far below the sampling error.
  const Overrides weak{{"scale", 0.02}};
  const Result result =
      simulate(parse_model(kFoodWeb),
               {.set = weak, .paths = 50'000, .dt = 0.025, .t_end = 25, .final_only = true});
  const Json covariance = analysis_of(kFoodWeb, weak)["equilibria"][0]["covariance"];
  for (std::size_t i = 0; i < 3; ++i)
    for (std::size_t j = i; j < 3; ++j)
      EXPECT_NEAR(result.covariance(i, j)[0], covariance[kSpecies[i]][kSpecies[j]],
                  4 * covariance_error(result, i, j, 0));
}

TEST(TheoryAgainstSimulation, GrowthIndicesAndVerdicts) {
  const Model model = parse_model(kSeasonalCompetitors);
  const Json document = analysis_of(model);
  PilotedSimulator simulator(
      model,
      {.paths = 10'000, .dt = 0.05, .t_end = 88, .save_every = 8, .precision = Precision::kDouble});
  const Result rare = simulator.run({{"start", 1e-100}});
  for (std::size_t i = 0; i < 3; ++i) {
    // Ten saves of two periods each, from after the harvest has begun.
    const SeriesResult& series = rare.series[3 + i];
    EXPECT_NEAR((series.mean.back() - series.mean[1]) / 80, document["growth_index"][kSpecies[i]],
                4 * series.mean_se.back() / 80);
  }

  EXPECT_EQ(document["verdict"]["x"]["outcome"], "persists");
  EXPECT_EQ(document["verdict"]["y"]["outcome"], "dies out");
  EXPECT_EQ(document["verdict"]["z"]["outcome"], "dies out");
  const Result common = simulator.run();
  EXPECT_GT(common.series[0].quantiles.front().back(), 0.01);
  EXPECT_LT(common.series[1].max.back(), 1e-4);
  EXPECT_LT(common.series[2].quantiles.back().back(), 1e-4);
}

TEST(InvasionRate, AgreesWithLotkaVolterraAverages) {
  const Model model = parse_model(kFoodWeb);
  theory::Invasions invasions(
      model, {.paths = 500, .dt = 0.025, .t_end = 100, .backend = BackendChoice::kReference});
  // A resident's mean log growth is 0, which fixes the residents' mean densities.
  const auto expect_rate = [&](std::size_t population, double expected) {
    const theory::InvasionRate rate = invasions.rate({}, population).value.value();
    EXPECT_NEAR(rate.mean, expected, 4 * rate.standard_error) << population;
    EXPECT_NEAR(rate.high - rate.low, 2 * 1.96 * rate.standard_error, 1e-6);
  };
  const double plant = 2.5 - 0.045;
  const double grazer = (0.5 * plant - 0.07) / (0.8 + 0.5 * 0.4);
  expect_rate(2, -0.3 - 0.03125 + 0.1 * (plant - 0.4 * grazer) + 0.4 * grazer);
  expect_rate(0, plant);
}

TEST(InvasionRate, OfHarrisonsPredatorIsFarAboveItsIndex) {
  const Json rate = analyzed(example("harrison"))["invasion_rate"]["y"];
  EXPECT_EQ(rate["bias"]["status"], "unchecked");
  EXPECT_EQ(rate["bias"]["skipped"], "it was turned off");
  EXPECT_NEAR(rate["mean"], -0.2 + 0.4 * 15, 4 * number(rate["mean_se"]));
}

TEST(InvasionRate, EqualsTheIndexWhereResidentsDoNotMatter) {
  const Json document =
      analyzed(example("invasion"), {.paths = 8, .backend = BackendChoice::kReference});
  EXPECT_EQ(document["invasion_run"]["from"], 52);
  // From tests/expected_values/invasion.py.
  EXPECT_NEAR(document["invasion_rate"]["x"]["mean"], 0.29793846, 5e-9);
  EXPECT_NEAR(document["invasion_rate"]["y"]["mean"], -0.08887004, 5e-9);
}

TEST(InvasionRate, ExistsWhereAVariableRulesOutAnIndex) {
  const Json document = analyzed(
      parse_model(one_population("x*(z^2 - x)*dt", "variables.z = 0\nequations.dz = '-z*dt + dB'")),
      {.paths = 1000, .dt = 0.02, .t_end = 40, .backend = BackendChoice::kReference});
  EXPECT_TRUE(document["growth_index"]["x"].is_null());
  const Json rate = document["invasion_rate"]["x"];
  EXPECT_NEAR(rate["mean"], 0.5, 4 * number(rate["mean_se"]));
}

TEST(InvasionRate, WarnsIfTheRunIsShorterThanTwoPeriods) {
  const auto warnings = [](double t_end) {
    return analyzed(parse_model(one_population("x*(sin(pi*t/5) - x)*dt")),
                    {.paths = 2, .t_end = t_end, .backend = BackendChoice::kReference})["warnings"];
  };
  EXPECT_THAT(warnings(19).dump(), HasSubstr("no whole period"));
  EXPECT_EQ(warnings(20), Json::array());
}

TEST(InvasionRate, IsLeftOutWithTheReason) {
  EXPECT_THAT(why_left_out(analyzed(example("gompertz")), "invasion_rate.N1"),
              HasSubstr("no limit"));
  EXPECT_THAT(why_left_out(analyzed(parse_model(one_population("(1 - x)*dt")), {.t_end = 1}),
                           "invasion_rate.x"),
              HasSubstr("no finite limit"));
  EXPECT_EQ(why_left_out(analyzed(example("harrison"), {.paths = 0}), "invasion_rate"),
            "no paths were asked for");
  EXPECT_EQ(why_left_out(analyzed(parse_model(kFoodWeb)), "invasion_rate"), "the run has no t_end");
}

TEST(InvasionRate, OfManyPopulationsIsSimulatedOnlyOnRequest) {
  std::string text = "run.t_end = 1\n";
  for (int i = 0; i < 21; ++i)
    text += fmt::format("populations.n{0} = 1\nequations.dn{0} = '{0}*n{0}*dt'\n", i);
  const Model model = parse_model(text);
  EXPECT_THAT(why_left_out(analyzed(model), "invasion_rate"), HasSubstr("--paths"));
  const Json asked = analyzed(model, {.paths = 2, .dt = 0.1, .backend = BackendChoice::kReference});
  EXPECT_NEAR(asked["invasion_rate"]["n20"]["mean"], 20, 1e-12);
}

TEST(Linearized, StartsFromTheOverriddenStateLessTheEquilibrium) {
  const Model model = linearized(parse_model(one_population("x*(p - x)*dt")), {{"p", 3}, {"x", 1}});
  const Result result =
      simulate(model, {.paths = 1, .dt = 1e-4, .t_end = 1, .backend = BackendChoice::kReference});
  EXPECT_NEAR(result.series[0].mean.back(), -2 * std::exp(-3), 1e-7);
}

TEST(Linearized, RefusesModelsWithoutAnEquilibrium) {
  EXPECT_THAT(refusal([] { linearized(example("invasion")); }),
              HasSubstr("because it has impulses"));
  EXPECT_THAT(refusal([] { linearized(parse_model(one_population("-x*dt"))); }),
              HasSubstr("every population is present"));
}

}  // namespace
}  // namespace shoal::testing
