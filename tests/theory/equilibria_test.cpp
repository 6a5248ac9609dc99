#include <fmt/format.h>

#include <cmath>
#include <thread>

#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;

std::vector<double> levels_of(const std::string& text, const std::string& state = "x") {
  std::vector<double> levels;
  const Json document = analysis_of(text);
  for (const Json& equilibrium : document["equilibria"])
    levels.push_back(equilibrium["state"][state]);
  std::ranges::sort(levels);
  return levels;
}

std::string competitors(int count) {
  std::string text;
  for (int i = 0; i < count; ++i)
    text +=
        fmt::format("populations.n{0} = 0.3\nequations.dn{0} = 'n{0}*(1.2 - n{0} - 0.2*n{1})*dt'\n",
                    i, (i + 1) % count);
  return text;
}

TEST(Equilibria, LogisticAtAnyScale) {
  for (const double capacity : {1e-12, 1.0, 1e12}) {
    const Json found =
        analysis_of(one_population("2*x*(1 - x/p)*dt"), {{"p", capacity}})["equilibria"];
    ASSERT_EQ(found.size(), 2);
    EXPECT_NEAR(found[0]["state"]["x"], capacity, 1e-13 * capacity);
    EXPECT_NEAR(found[0]["spectral_abscissa"], -2, 1e-12);
    EXPECT_NEAR(found[1]["spectral_abscissa"], 2, 1e-12);
  }
}

TEST(Equilibria, AlleeThresholdAndCapacity) {
  const std::string allee = one_population("x*(x/20 - 1)*(1 - x/500)*dt");
  EXPECT_THAT(levels_of(allee), Pointwise(DoubleNear(1e-9), {0, 20, 500}));
  // The stable one is the one that quantities refer to, though the other is nearer.
  EXPECT_NEAR(analysis_of(allee)["equilibria"][0]["state"]["x"], 500, 1e-9);
}

TEST(Equilibria, TwoStableStatesAndTheOneBetween) {
  const std::string text = one_population("-x*(x - 2)*(x - 2.5)*(x - 3)*dt");
  EXPECT_THAT(levels_of(text), Pointwise(DoubleNear(1e-12), {0.0, 2.0, 2.5, 3.0}));
  EXPECT_NEAR(analysis_of(text, {{"x", 10}})["equilibria"][0]["state"]["x"], 3, 1e-12);
}

TEST(Equilibria, VariablesOfEitherSign) {
  EXPECT_THAT(levels_of("variables.x = 0.2\nequations.dx = '(4*x - x^3)*dt'"),
              Pointwise(DoubleNear(1e-12), {-2, 0, 2}));
}

TEST(Equilibria, ImmigrationLeavesNoneAtZero) {
  EXPECT_THAT(levels_of(one_population("(3 - 2*x)*dt")), Pointwise(DoubleNear(1e-13), {1.5}));
}

TEST(Equilibria, ThreeSpecies) {
  const Json found = analysis_of(kFoodWeb)["equilibria"];
  EXPECT_NEAR(found[0]["state"]["z"], 0.5, 1e-13);
  // From tests/expected_values/food_web.py.
  EXPECT_NEAR(found[0]["eigenvalues"][0][0], -0.43259074, 5e-9);
  EXPECT_NEAR(found[0]["eigenvalues"][2][0], -1.44624167, 5e-9);
  // The omnivore cannot live on the plant alone.
  EXPECT_THAT(levels_of(kFoodWeb), Pointwise(DoubleNear(1e-12), {0.0, 2.0, 2.02, 2.5}));
}

TEST(Equilibria, StagesAreAbsentOnlyTogether) {
  const Json found =
      analysis_of(two_populations("(4*y - 2*x)*dt", "(x - y - y^2)*dt"))["equilibria"];
  ASSERT_EQ(found.size(), 2);
  EXPECT_NEAR(found[0]["state"]["x"], 2, 1e-13);
  EXPECT_NEAR(found[1]["spectral_abscissa"], (std::sqrt(17) - 3) / 2, 1e-12);
}

TEST(Equilibria, SingularOriginHasNoEigenvalues) {
  const Json found =
      analysis_of(two_populations("x*(2 - x - y)*dt", "y*(1 - y/x)*dt"))["equilibria"];
  ASSERT_EQ(found.size(), 3);
  EXPECT_NEAR(found[0]["state"]["y"], 1, 1e-13);
  EXPECT_NEAR(found[1]["spectral_abscissa"], 1, 1e-12);
  EXPECT_TRUE(found[2]["stable"].is_null());
  EXPECT_THAT(why_left_out(found[2], "eigenvalues"), HasSubstr("no finite derivative"));
}

TEST(Equilibria, SaturatingTermsKeepTheirSlopeAtZero) {
  const Json origin = analysis_of(one_population("(3*(1 - exp(-x)) - x)*dt"))["equilibria"].back();
  EXPECT_NEAR(origin["spectral_abscissa"], 2, 1e-12);
}

TEST(Equilibria, CentreIsNotStable) {
  const Json centre =
      analysis_of(two_populations("x*(1.1 - 0.4*y)*dt", "y*(0.1*x - 0.3)*dt"))["equilibria"][0];
  EXPECT_NEAR(centre["eigenvalues"][0][1], std::sqrt(0.33), 1e-13);
  EXPECT_EQ(centre["stable"], false);
  EXPECT_EQ(why_left_out(centre, "covariance"), "the equilibrium is not stable");
}

TEST(Equilibria, ContinuumIsListedOnceAndMarked) {
  const Json found =
      analysis_of(two_populations("x*(1 - x - y)*dt", "2*y*(1 - x - y)*dt"))["equilibria"];
  ASSERT_EQ(found.size(), 4);
  EXPECT_EQ(found[0]["degenerate"], true);
  EXPECT_NEAR(found[0]["state"]["x"].get<double>() + found[0]["state"]["y"].get<double>(), 1,
              1e-12);
}

TEST(Equilibria, DiseaseFreeStatesAreAContinuum) {
  const Json found = analysis_of(two_populations("-2*x*y*dt", "(2*x*y - y)*dt"))["equilibria"];
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0]["absent"], Json({"y"}));
  EXPECT_EQ(found[0]["degenerate"], true);
  EXPECT_NEAR(found[0]["spectral_abscissa"], 1, 1e-12);
}

TEST(Equilibria, FoldAtTheMaximumYieldIsNotStable) {
  const Json found = analysis_of(one_population("(x*(1 - x) - 0.25)*dt"))["equilibria"];
  ASSERT_EQ(found.size(), 1);
  EXPECT_NEAR(found[0]["state"]["x"], 0.5, 1e-7);
  EXPECT_EQ(found[0]["degenerate"], true);
  EXPECT_EQ(found[0]["stable"], false);
}

TEST(Equilibria, VariablesInSmallUnits) {
  EXPECT_THAT(levels_of("variables.x = 2e-9\nequations.dx = 'x*(1 - (x/1e-9)^2)*dt'"),
              Pointwise(DoubleNear(1e-21), {-1e-9, 0.0, 1e-9}));
}

TEST(Equilibria, DecayIsNoInteriorEquilibrium) {
  EXPECT_THAT(levels_of(one_population("-x^2*dt")), ElementsAre(0));
  EXPECT_THAT(levels_of(one_population("x*exp(-x)*dt")), ElementsAre(0));
}

TEST(Equilibria, NoiseCountsAtItsMean) {
  EXPECT_THAT(levels_of(one_population(
                  "x*(e - x)*dt", "noise.e = { kind = 'ou', tau = 1, variance = 1, mean = 7 }")),
              Pointwise(DoubleNear(1e-12), {0, 7}));
}

TEST(Equilibria, AreLeftOutWithTheReason) {
  const auto reason = [](const std::string& text) {
    return why_left_out(analysis_of(text), "equilibria");
  };
  EXPECT_EQ(reason(one_population("x*(sin(t) - x)*dt")), "the drift of x depends on t");
  EXPECT_EQ(reason(one_population("(1 + x)*dt")), "none was found");
  EXPECT_EQ(reason(competitors(51)), "the model has more than 50 states");
}

TEST(Equilibria, ManyPopulationsLimitTheFaces) {
  EXPECT_EQ(analysis_of(competitors(5))["equilibria"].size(), 32);
  const Json many = analysis_of(competitors(25));
  EXPECT_EQ(many["equilibria"].size(), 27);
  EXPECT_NEAR(many["equilibria"][0]["state"]["n24"], 1, 1e-12);
  EXPECT_THAT(why_left_out(many, "boundary"), HasSubstr("more than 8 populations"));
}

TEST(Quantities, AgreeWithTheDocumentOneByOne) {
  const Model model = parse_model(kFoodWeb);
  const Values values = resolve_values(model);
  Theory theory(model);
  const std::vector<double> all = theory.quantities(theory.findings(values));
  ASSERT_EQ(all.size(), theory.quantity_names().size());
  for (std::size_t k = 0; k < all.size(); ++k)
    EXPECT_EQ(theory.quantity(values, theory.quantity_names()[k]).value, all[k])
        << theory.quantity_names()[k];
}

TEST(Quantities, NeedEveryPopulationPresent) {
  const Model model = parse_model(one_population("x*(p - x)*dt"));
  const Values doomed = resolve_values(model, {{"p", -1}});
  Theory theory(model);
  EXPECT_THAT(theory.quantity(doomed, "state.x").reason, HasSubstr("every population is present"));
  EXPECT_EQ(theory.quantity_names()[1], "state.x");
  EXPECT_TRUE(std::isnan(theory.quantities(theory.findings(doomed))[1]));
}

TEST(Quantities, DependOnNeitherThreadNorEarlierValues) {
  const Model model = example("harrison");
  Theory used(model);
  used.findings(resolve_values(model, {{"r1", 1}}));
  used.findings(resolve_values(model, {{"tau", 1}}));
  std::vector<Json> documents(3);
  {
    std::vector<std::jthread> threads;
    threads.reserve(documents.size());
    for (Json& document : documents)
      threads.emplace_back([&, copy = used]() mutable {
        document = theory_json(model, copy.findings(resolve_values(model)));
      });
  }
  for (const Json& document : documents) EXPECT_EQ(document.dump(), analysis_of(model).dump());
}

}  // namespace
}  // namespace shoal::testing
