#include <boost/math/special_functions/gamma.hpp>

#include "tests/support/backend_suite.hpp"
#include "tests/support/grizzlies.hpp"

namespace shoal::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(RareEvents, all_platforms());
SHOAL_ON_PLATFORMS(VeryRareEvents, cpu_platforms());

/// The logarithm of the estimate, whose standard error follows from its interval.
Estimate logarithm(const ExtinctionResult& curve, std::size_t time) {
  // Student's t with 19 degrees of freedom, from tests/expected_values/closed_forms.py.
  constexpr double kStudent = 2.093;
  EXPECT_TRUE(curve.resolved.at(time));
  return {std::log(curve.probability[time]),
          std::log(curve.probability[time] / curve.low[time]) / kStudent};
}

::testing::AssertionResult finds(const Result& result, double probability) {
  const ExtinctionResult& curve =
      result.extinction_named(result.splitting.value_or(Splitting{}).condition);
  return agrees(logarithm(curve, result.time.size() - 1), std::log(probability));
}

TEST_P(RareEvents, FindsADiffusionsRisk) {
  const Result result =
      run_exactly(example("grizzly"), {.set = {{"threshold", grizzly_threshold(1e-5)}},
                                       .paths = 500,
                                       .dt = 5,
                                       .save_every = 50,
                                       .rare = "bears"});
  EXPECT_TRUE(finds(result, 1e-5));
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST_P(RareEvents, ClonesDoNotShareTheirNextJumpOrSwitch) {
  // Each count is Poisson with mean 2: one of firings, one of a chain's switches in either
  // direction.
  const Model model = parse_model(R"toml(
    variables = { n = 0 }
    noise.on = { kind = "markov", values = [0, 1], rates = [[-2, 2], [2, -2]], initial = 0 }
    impulse = [{ rate = 2, set.n = "n + 1" }, { when = "on != mod(k - 1, 2)", counter = "k", set.n = "n + 1" }]
    extinction = { many = "n >= 14" }
    run = { t_end = 1, dt = 0.05, save_every = 1, paths = 400 })toml");
  EXPECT_TRUE(finds(run_exactly(model, {.rare = "many"}), boost::math::gamma_p(14, 4)));
}

TEST_P(VeryRareEvents, ReachesOneInATrillion) {
  for (const double risk : {1e-3, 1e-6, 1e-9, 1e-12}) {
    const double threshold = grizzly_threshold(risk);
    const Result result =
        run(example("grizzly"),
            {.set = {{"threshold", threshold}}, .paths = 4000, .save_every = 5, .rare = "bears"});
    EXPECT_TRUE(finds(result, risk)) << risk;
    const ExtinctionResult& curve = result.extinction[0];
    EXPECT_TRUE(agrees(logarithm(curve, 17), std::log(grizzly_risk(threshold, 85)))) << risk;
    EXPECT_FALSE(curve.resolved[1]) << risk;
    EXPECT_EQ(curve.low[1], 0);
    EXPECT_GT(curve.high[1], grizzly_risk(threshold, 5));
  }
}

TEST_P(VeryRareEvents, FollowsColouredNoiseAndImpulses) {
  const Result result = run(R"toml(
    variables = { X = 0 }
    noise.u = { kind = "ou", tau = 2, variance = 1 }
    equations.dX = "u*dt"
    impulse = [{ every = 1, until = 9, set.X = "X + normal(1, 0.5)" }]
    extinction = { low = "X < -25 and t >= 10" }
    run = { t_end = 10, dt = 0.1, paths = 4000 })toml",
                            {.rare = "low"});
  const double variance = 4 * (10 + 2 * std::expm1(-5)) + 9 * 0.25;
  EXPECT_TRUE(finds(result, normal_cdf(-34 / std::sqrt(variance))));
}

TEST_P(VeryRareEvents, HasTheSameBitsWithAnyThreads) {
  const auto curve = [](unsigned threads) {
    return run(example("grizzly"), {.paths = 1000, .dt = 5, .rare = "bears", .threads = threads})
        .extinction[0]
        .probability;
  };
  EXPECT_EQ(curve(1), curve(3));
}

TEST_P(VeryRareEvents, SaysWhenItCannotBeTrusted) {
  // Nothing foretells the one leap, so it is no easier to find than by plain paths.
  const std::string text = R"toml(
    parameters = { hazard = 0 }
    populations = { N = 1 }
    impulse = [{ rate = "hazard", set.N = 0 }]
    extinction = { gone = "N == 0" }
    run = { t_end = 1, dt = 0.1, save_every = 1, paths = 1000 })toml";
  const Result never = run(text, {.rare = "gone"});
  EXPECT_THAT(never.warnings, Contains(HasSubstr("never reached 'gone'")));
  const Result seldom = run(text, {.set = {{"hazard", 3e-4}}, .rare = "gone"});
  EXPECT_THAT(seldom.warnings, Contains(HasSubstr("disagree too much")));
  EXPECT_FALSE(seldom.extinction[0].resolved.back());
  EXPECT_GT(seldom.extinction[0].high.back(), 3e-4);
  EXPECT_THAT(run(text).notes, Contains(HasSubstr("--rare gone")));
}

TEST_P(VeryRareEvents, AllowForACatastropheThatNoParticleMeets) {
  Model model = example("grizzly");
  model.impulses.push_back({.rate = Formula{1e-8}, .assignments = {{0, 0}}});
  const Result result = run(
      model,
      {.set = {{"threshold", grizzly_threshold(1e-8)}}, .paths = 1000, .dt = 2, .rare = "bears"});
  EXPECT_THAT(result.warnings, Contains(HasSubstr("has a chance of about 1e-06")));
  EXPECT_GT(result.extinction[0].high.back(), 1e-6);
}

TEST(LongRareEvents, AgreeWithPlainRunsOfTheExamples) {
  struct Case {
    const char* model;
    const char* condition;
    Overrides set;
  };
  for (const auto& [name, condition, set] :
       {Case{"invasion", "predator", {{"cull", 0.208}, {"noise", 0.02}}},
        Case{"harrison", "prey", {{"sigma1", 0.02}, {"sigma2", 0.03}}},
        Case{"gompertz", "second", {}}}) {
    SCOPED_TRACE(name);
    const Result plain = simulate(
        example(name), {.set = set, .paths = 2'000'000, .seed = 2, .dt = 0.1, .final_only = true});
    const ExtinctionResult& counted = plain.extinction_named(condition);
    EXPECT_NEAR(std::log10(counted.probability.back()), -4, 0.7);
    const Result rare =
        simulate(example(name),
                 {.set = set, .paths = 10'000, .dt = 0.1, .final_only = true, .rare = condition});
    EXPECT_TRUE(
        agrees(logarithm(rare.extinction_named(condition), 0),
               {std::log(counted.probability.back()), 1 / std::sqrt(counted.count.back())}));
  }
}

}  // namespace
}  // namespace shoal::testing
