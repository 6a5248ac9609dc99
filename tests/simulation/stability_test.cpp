#include <fmt/format.h>

#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

SHOAL_ON_PLATFORMS(Stability, all_platforms());

/// `calm` is a bystander, which must not get the blame.
constexpr const char* kLogistic = R"toml(
  parameters = { r = 1, s = 0.1 }
  populations = { calm = 1, N = 500 }
  noise = { B = { kind = "wiener" } }
  equations = { dcalm = "0.001*calm*(2 - calm)*dt", dN = "r*N*(1 - N/1000)*dt + s*N*dB" }
  extinction = { gone = { when = "N < 1e-6", absorb = ["N"] } }
  run = { t_end = 400, save_every = 400, paths = 32 })toml";

double advised_step(const std::string& warning) {
  return std::stod(warning.substr(warning.find("--dt ") + 5));
}

TEST_P(Stability, AStepThatEndsAPopulationIsWarnedOfWithoutAPilot) {
  // From 1 the first step starts where all is calm, and only its trial stage overshoots.
  for (const double start : {500, 1}) {
    const Result result = run_exactly(parse_model(kLogistic), {.set = {{"N", start}}, .dt = 40});
    EXPECT_EQ(result.step_problems.unstable, 32);
    EXPECT_EQ(result.bias.status, Bias::Status::kLarge);
    ASSERT_THAT(result.warnings, ElementsAre(HasSubstr("Steps of 40 are unstable for 'N' on 32")));

    const Result mended = run_exactly(
        parse_model(kLogistic), {.set = {{"N", start}}, .dt = advised_step(result.warnings[0])});
    EXPECT_THAT(mended.warnings, IsEmpty());
    EXPECT_TRUE(agrees(At(mended).mean("N"), 995));
  }
}

TEST_P(Stability, AFalseEquilibriumIsWarnedOf) {
  // At this step Heun's scheme settles smoothly, and far below the capacity.
  const RunOptions options{.set = {{"s", 0}, {"N", 990}}, .dt = 2.3};
  const Result result = run_exactly(parse_model(kLogistic), options);
  ASSERT_GT(std::abs(At(result).value("N") - 1000), 100);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("unstable for 'N'")));
  // Here each step starts where it would be stable, and only its trial stage is not.
  EXPECT_THAT(run_exactly(parse_model(kLogistic), {.dt = 2}).warnings,
              ElementsAre(HasSubstr("unstable for 'N'")));
}

/// A is exchanged with B at the rate k both ways, and lost from B at the rate 2.
constexpr const char* kExchange = R"toml(
  parameters = { k = 1e6, s = 0 }
  populations = { A = 100, B = 0, lost = 0 }
  noise = { W = { kind = "wiener" } }
  variables = { z = 0 }
  equations = { dA = "k*(B - A)*dt", dB = "(k*(A - B) - 2*B)*dt", dlost = "2*B*dt", dz = "-z*dt + s*dW" }
  observe = { total = "A + B + lost" }
  run = { t_end = 2, save_every = 1, paths = 1000 })toml";

TEST_P(Stability, EmptyingAStageIsWarnedOf) {
  for (const Scheme scheme : {Scheme::kHeun, Scheme::kEuler})
    EXPECT_THAT(run(kExchange, {.set = {{"k", 50}}, .dt = 0.1, .scheme = scheme}).warnings,
                Contains(HasSubstr("Steps of 0.1 are unstable for")));
}

TEST_P(Stability, TheImplicitSchemeIsStableAtAnyStep) {
  // The two compartments mix at once, and then lose at half of B's rate.
  const Result result =
      run(kExchange, {.set = {{"k", 1e4}}, .dt = 0.05, .scheme = Scheme::kImplicit});
  EXPECT_NEAR(At(result).value("A"), 50 * std::exp(-2), 0.01);
  EXPECT_NEAR(At(result).value("total"), 100, 1000 * rounding());
  EXPECT_THAT(result.warnings, IsEmpty());

  for (const double start : {500, 1}) {
    const Result logistic =
        run_exactly(parse_model(kLogistic),
                    {.set = {{"N", start}, {"s", 0}}, .dt = 40, .scheme = Scheme::kImplicit});
    EXPECT_NEAR(At(logistic).value("N"), 1000, 1e-2) << start;
    EXPECT_THAT(logistic.warnings, IsEmpty());
  }
}

TEST(StiffModels, GetTheImplicitSchemeWhereItIsClearlyCheaper) {
  PilotedSimulator simulator(parse_model(kExchange),
                             {.pilot = true, .backend = BackendChoice::kCpu});
  // A scan runs its points together, whatever each of them needs.
  const std::vector<Result> results = simulator.run(
      {simulator.plan({{"s", 1}}), simulator.plan({{"k", 1000}}), simulator.plan()}, {});
  EXPECT_EQ(results[0].run.scheme, Scheme::kImplicit);
  EXPECT_EQ(results[1].run.scheme, Scheme::kHeun);
  EXPECT_TRUE(results[2].run.scheme_is_chosen);
  for (const Result& result : results) {
    EXPECT_NEAR(At(result).value("A"), 50 * std::exp(-2), 0.02);
    EXPECT_LE(result.run.steps, 5000);
    EXPECT_THAT(result.warnings, IsEmpty());
  }
  EXPECT_TRUE(agrees(At(results[0]).variance("z"), (1 - std::exp(-4)) / 2));
}

TEST(StiffModels, RobertsonsReactions) {
  const Model model = parse_model(R"toml(
    populations = { a = 1, b = 0, c = 0 }
    equations = { da = "(1e4*b*c - 0.04*a)*dt", db = "(0.04*a - 1e4*b*c - 3e7*b^2)*dt", dc = "3e7*b^2*dt" }
    run = { t_end = 40_000 })toml");
  // At every explicit step b leaves 0, overshoots and is back at 0.
  EXPECT_THAT(simulate(model, {.backend = BackendChoice::kCpu}).warnings,
              Contains(HasSubstr("are unstable for 'b'")));
  const Result result = simulate(model, {.pilot = true, .backend = BackendChoice::kCpu});
  // From tests/expected_values/stiff.py.
  EXPECT_NEAR(At(result).value("a"), 0.03898338, 1e-5);
  EXPECT_NEAR(At(result).value("b"), 1.621768e-07, 1e-10);
  EXPECT_LT(result.run.steps, 100'000);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(StiffModels, ASearchThatEndsAtItsShortestStepSaysSo) {
  const Result result = simulate(parse_model(kExchange), {.set = {{"k", 1e9}},
                                                          .scheme = Scheme::kHeun,
                                                          .precision = Precision::kDouble,
                                                          .pilot = true,
                                                          .backend = BackendChoice::kCpu});
  EXPECT_THAT(result.warnings, AllOf(Contains(HasSubstr("Use --dt 5e-10 or less")),
                                     Contains(HasSubstr("because its shortest step is"))));
}

/// The origin repels, and every path goes to about the unit circle.
constexpr const char* kCycle = R"toml(
  variables = { x = 0.5, y = 0, fast = 0 }
  define = { pull = "0.05*(1 - x^2 - y^2)" }
  noise = { B = { kind = "wiener" } }
  observe = { square = "x^2 + y^2" }
  equations = { dx = "(pull*x - y)*dt + 0.05*dB", dy = "(pull*y + x)*dt", dfast = "1e5*(x - fast)*dt" }
  run = { t_end = 2000, paths = 16 })toml";

TEST(StiffModels, KeepTheCyclesThatLongImplicitStepsWouldDamp) {
  const Result chosen =
      simulate(parse_model(kCycle), {.pilot = true, .backend = BackendChoice::kCpu});
  EXPECT_EQ(chosen.run.scheme, Scheme::kImplicit);
  EXPECT_TRUE(agrees(At(chosen).mean("square"), 1));

  const Result damped =
      simulate(parse_model(kCycle),
               {.dt = 20, .scheme = Scheme::kImplicit, .backend = BackendChoice::kReference});
  EXPECT_THAT(damped.warnings, Contains(HasSubstr("which grows or oscillates")));
}

TEST(StiffModels, TooManyStatesForTheImplicitSchemeAreRefused) {
  std::string text = "run = { t_end = 1, scheme = 'implicit' }\n";
  for (int i = 0; i < 65; ++i)
    text += fmt::format("variables.x{0} = 1\nequations.dx{0} = 'dt'\n", i);
  EXPECT_THAT(refusal([&] { simulate(parse_model(text)); }), HasSubstr("takes up to 64 states"));
}

TEST_P(Stability, AModelWithoutRandomnessTakesOnePathAndReportsAll) {
  // No backend could take this many.
  constexpr std::uint64_t kPaths = 1'000'000'000'000;
  const Result result =
      run_exactly(parse_model(kLogistic),
                  {.set = {{"s", 0}, {"r", -0.1}}, .paths = kPaths, .dt = 1, .keep = 3});
  const SeriesResult& calm = result.series_named("calm");
  EXPECT_NEAR(calm.mean.back(), 2 / (1 + std::exp(-0.8)), 1e-5);
  EXPECT_EQ(calm.mean_se.back(), 0);
  EXPECT_EQ(calm.quantiles[0].back(), calm.mean.back());
  EXPECT_THAT(calm.samples, AllOf(::testing::SizeIs(3), Each(calm.mean)));
  EXPECT_THAT(calm.histogram.counts, Contains(kPaths));
  EXPECT_EQ(result.covariance(0, 1).back(), 0);
  EXPECT_THAT(result.extinction[0].count, ElementsAre(0, kPaths));
  EXPECT_NEAR(result.extinction[0].median_time(), 10 * std::log(1e9), 0.1);
}

}  // namespace
}  // namespace shoal::testing
