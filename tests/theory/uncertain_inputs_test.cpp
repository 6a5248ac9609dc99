// Theory under random initial values and measured forcing.

#include <fstream>

#include "host/support/files.hpp"
#include "tests/theory/indices.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

std::string starting_at(const std::string& start) {
  return "populations.x = '" + start + "'\nequations.dx = 'x*(2 - x)*dt'\n";
}

TEST(RandomStart, LeavesTheLongRunAsItIs) {
  const Json document = analysis_of(starting_at("lognormal(0, 1)"), {}, {0, 1});
  EXPECT_EQ(document["growth_index"]["x"], 2);
  EXPECT_EQ(document["verdict"]["x"]["outcome"], "persists");
  const Json& first = document["equilibria"][0];
  EXPECT_NEAR(first["state"]["x"], 2, 1e-12);
  EXPECT_NEAR(first["moment_growth"]["second"], -4, 1e-12);
  for (const char* field : {"course.covariance", "course.log_covariance", "course.moments.first"})
    EXPECT_EQ(why_left_out(first, field), "the initial state is random");
}

TEST(RandomStart, ThatMayBeZeroRulesOutPersistence) {
  EXPECT_EQ(undecided_because(starting_at("poisson(50)")), "it may start at 0");
  EXPECT_EQ(undecided_because(starting_at("normal(5, 1)")), "it may start at 0");
  EXPECT_EQ(undecided_because(starting_at("1 + poisson(50)")), "persists");
}

TEST(RandomStart, GuidesTheSearchForEquilibria) {
  const Json equilibria =
      analysis_of("variables.u = 'uniform(600, 1400)'\nequations.du = '-u*(u - 400)*(u - 900)*dt'")
          ["equilibria"];
  EXPECT_NEAR(equilibria[0]["state"]["u"], 900, 1e-9);
}

TEST(UncertainParameter, IsNoPopulationWhereverItIsDeclared) {
  for (const char* states : {"populations.r = 'uniform(0, 1)'\npopulations.K = 'uniform(1, 2)'",
                             "variables.r = 'uniform(0, 1)'\nvariables.K = 'uniform(1, 2)'"}) {
    const std::string text = one_population("x*(r - x/(K + x))*dt", states);
    const Json random = analysis_of(text);
    EXPECT_EQ(random["growth_index"].size(), 1);
    EXPECT_THAT(why_left_out(random, "growth_index.x"), HasSubstr("r, which is random"));
    const Json fixed = analysis_of(text, {{"r", 0.25}});
    EXPECT_NEAR(fixed["growth_index"]["x"], 0.25, 1e-14);
    EXPECT_EQ(fixed["verdict"]["x"]["outcome"], "persists");
  }
}

TEST(UncertainParameter, CountsInAVerdictWithAllItsValues) {
  EXPECT_EQ(outcome(one_population("x*(-1 - c*x)*dt", "variables.c = 'uniform(0, 1)'")),
            "dies out");
  EXPECT_EQ(outcome(one_population("x*(-1 - c*x)*dt", "variables.c = 'normal(1, 1)'")),
            "not decided");
}

TEST(MeasuredForcing, SaysNothingOfTheLongRun) {
  const TemporaryFolder folder;
  std::ofstream(folder.path() / "rain.csv") << "year,mm\n1990,1\n2000,3\n";
  const auto analysis = [&](const std::string& rate, const std::string& rest = "") {
    const std::string data = "data.rain = { file = 'rain.csv', time = 'year', value = 'mm' }\n";
    return analysis_of(parse_model(logistic(rate, data + rest), folder.path() / "model.toml"));
  };
  for (const Json& document : {analysis("rain"), analysis("rain", "run.period = 1"),
                               analysis("1", impulse("every = 1", "x*beta(rain, 1)")),
                               analysis("1", impulse("rate = 'rain'", "x/2"))}) {
    EXPECT_THAT(why_left_out(document, "growth_index.x"), HasSubstr("the data rain"));
    EXPECT_EQ(document["equilibria"], Json::array());
  }
  EXPECT_TRUE(analysis("rain")["period"].is_null());
  EXPECT_EQ(analysis("if(t < 2000, rain, 2)")["growth_index"]["x"], 2);
  EXPECT_EQ(analysis("2 - x/rain")["growth_index"]["x"], 2);
}

}  // namespace
}  // namespace shoal::testing
