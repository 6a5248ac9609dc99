#include "host/reader/reader.hpp"

#include <gmock/gmock.h>

#include "host/model/values.hpp"
#include "tests/support/models.hpp"

namespace shoal::testing {
namespace {

using ::testing::ElementsAre;

TEST(Reader, KeepsTheOrderOfTheFile) {
  const Model model = parse_model(R"toml(
    variables = { z = 1, a = 2 }
    populations = { m = 3 }
    equations = { da = "dt", dm = "dt", dz = "dt" }
    observe = { late = "early", early = "z" })toml");
  EXPECT_THAT(model.series_names(), ElementsAre("z", "a", "m", "late", "early"));
  EXPECT_FALSE(model.states[0].is_population);
  EXPECT_TRUE(model.states[2].is_population);
}

TEST(Reader, SplitsAnyEquationThatIsLinearInTheDifferentials) {
  const Model model = parse_model(R"toml(
    define = { shock = "3*dB - dA/2" }
    variables = { x = 5 }
    noise = { A = { kind = "wiener" }, B = { kind = "wiener" } }
    equations = { dx = "x*(2*dt + shock) - dt + if(x > 1, dB, 0)" })toml");
  const Equation& equation = *model.states[0].equation;
  const double x = 5;
  const Bindings at = Bindings().bind(Kind::kState, &x);
  EXPECT_EQ(evaluate(equation.drift, at), 9);
  EXPECT_EQ(evaluate(equation.diffusion[0], at), -2.5);
  EXPECT_EQ(evaluate(equation.diffusion[1], at), 16);
}

TEST(Reader, LeavesCommonNamesFree) {
  const Model model = parse_model(R"toml(
    parameters = { e = 1, E = 2, gamma = 3, lambda = 4, int = 5, beta = 6, min = 7, "β" = 8 }
    variables = { I = "e + E + gamma + lambda + int + beta + min(min, 9) + β" }
    equations = { dI = "dt" })toml");
  EXPECT_THAT(resolve_values(model).initial, ElementsAre(36));
}

TEST(Reader, OverridesReachDependentParametersAndInitialValues) {
  const Model model = parse_model(R"toml(
    parameters = { double = "2*base", base = 1 }
    variables = { x = "double + 1", y = 0 }
    equations = { dx = "dt", dy = "dt" })toml");
  const Values values = resolve_values(model, {{"base", 4}, {"y", -3}});
  EXPECT_THAT(values.parameters, ElementsAre(8, 4));
  EXPECT_THAT(values.initial, ElementsAre(9, -3));
}

TEST(Reader, DerivesTheAmplitudeFromTheIntensity) {
  const Model model = example("harrison");
  const Values values = resolve_values(model);
  EXPECT_DOUBLE_EQ(values(model.noises[0].variance), 0.05 / (2 * 3));
}

}  // namespace
}  // namespace shoal::testing
