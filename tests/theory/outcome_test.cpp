// Outcomes of competition and predation, against the classical conditions.

#include "host/studies/scan.hpp"
#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

Json analysis_with_rates(const std::string& text, Overrides set = {}) {
  return analyzed(
      parse_model(text),
      {.set = std::move(set), .paths = 512, .pilot = true, .backend = BackendChoice::kCpu});
}

constexpr const char* kCompetitors = R"toml(
  parameters = { a = 0.5, b = 0.5, r = 1, s = 0.2 }
  populations = { x = 0.5, y = 0.5 }
  noise = { B.kind = "wiener", C.kind = "wiener" }
  equations = { dx = "x*(r - x - a*y)*dt + s*x*dB", dy = "y*(r - y - b*x)*dt + 0.2*y*dC" }
  run.t_end = 60)toml";

TEST(Outcomes, OfTwoCompetitorsAreTheClassicalOnes) {
  const auto outcome = [](Overrides set) {
    const Json found = analysis_with_rates(kCompetitors, std::move(set))["outcome"];
    return found.at("kind").get<std::string>() + ' ' + found.at("remaining").dump();
  };
  EXPECT_EQ(outcome({}), R"(coexistence [["x","y"]])");
  EXPECT_EQ(outcome({{"b", 1.5}}), R"(exclusion [["x"]])");
  EXPECT_EQ(outcome({{"a", 1.5}, {"b", 1.5}}), R"(priority effect [["x"],["y"]])");
  EXPECT_EQ(outcome({{"r", -0.1}}), "extinction [[]]");
  // Noise alone reverses the second: x now declines even by itself.
  EXPECT_EQ(outcome({{"b", 1.5}, {"s", 1.6}}), R"(exclusion [["y"]])");
  EXPECT_THAT(why_left_out(analysis_with_rates(kCompetitors, {{"b", 1}}), "outcome"),
              HasSubstr("cannot be told from 0"));
}

TEST(Outcomes, OfThreeInACycleTurnOnMayAndLeonardsCondition) {
  const auto kind = [](double a) {
    return analysis_with_rates(R"toml(
      parameters = { a = 0, b = 1.3 }
      populations = { x = 0.3, y = 0.2, z = 0.1 }
      equations.dx = "x*(1 - x - a*y - b*z)*dt"
      equations.dy = "y*(1 - y - a*z - b*x)*dt"
      equations.dz = "z*(1 - z - a*x - b*y)*dt"
      run.t_end = 100)toml",
                               {{"a", a}})["outcome"]
        .at("kind");
  };
  EXPECT_EQ(kind(0.6), "coexistence");
  EXPECT_EQ(kind(0.8), "cycle of exclusion");
}

TEST(Outcomes, OfAFoodChainAskOnlyOfCommunitiesThatPersist) {
  // The plant is species 0. It supports the grazer, and the two support the predator, or not.
  const auto ends = [](double top) {
    return theory::outcome_among(3,
                                 [&](unsigned invader, theory::Community residents) {
                                   EXPECT_THAT(residents, ::testing::AnyOf(0, 1, 3));
                                   const double rate =
                                       residents == 3 ? top
                                                      : 1 - 2.0 * (residents + 1 != 1U << invader);
                                   return Interval{rate, rate};
                                 })
        .ends;
  };
  EXPECT_THAT(ends(1), ::testing::ElementsAre(7));
  EXPECT_THAT(ends(-1), ::testing::ElementsAre(3));
}

TEST(Outcomes, CountAParasitoidWithoutItsHostAsLost) {
  const Json analysis = analysis_with_rates(R"toml(
    populations = { H = 25, P = 12 }
    impulse = [{ every = 1, set = { H = "H*exp(0.8*(1 - H/50) - 0.04*P)", P = "H*(1 - exp(-0.04*P))" } }]
    run.t_end = 100)toml");
  EXPECT_NEAR(analysis["invasion_rate"]["P"]["mean"], std::log(0.04 * 50), 1e-6);
  EXPECT_EQ(analysis["outcome"].at("kind"), "coexistence");
}

TEST(Outcomes, AreWithheldUnderAnAlleeEffect) {
  const Json analysis = analysis_with_rates(
      two_populations("x*(x - 0.2)*(2 - x)*dt - 0.1*x*y*dt", "y*(x - 1 - y)*dt", "run.t_end = 60"));
  EXPECT_TRUE(analysis["outcome"].is_null());
  EXPECT_THAT(why_left_out(analysis, "outcome"), HasSubstr("Allee"));
}

TEST(Outcomes, HaveTheirInvasionRatesAtEachPointOfAScan) {
  PilotedSimulator simulator(parse_model(kCompetitors),
                             {.paths = 512, .pilot = true, .backend = BackendChoice::kCpu});
  Scan scan(simulator, Grid(simulator.model(), {{"b", {0.5, 1.5}}, {"r", {0.5, 1}}}));
  scan.add_theory();
  const std::vector<ScanPoint> points = scan.next();
  ASSERT_EQ(points.size(), 4);
  for (const ScanPoint& point : points) {
    const theory::InvasionRate& rate = point.invasion.at(1).value.value();
    EXPECT_NEAR(rate.mean, (point.coordinates[1] - 0.02) * (1 - point.coordinates[0]),
                4 * rate.standard_error);
    EXPECT_LT(rate.standard_error, 0.01);
  }
}

}  // namespace
}  // namespace shoal::testing
