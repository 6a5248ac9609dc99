// Equilibria, fixed points and the linear noise approximation of events and yearly maps, against
// closed forms.

#include <cmath>
#include <numbers>

#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

constexpr const char* kSirByEvents = R"toml(
  parameters = { b = 2, N = 10000 }
  populations = { S = 9000, I = 100 }
  impulse = [
    { rate = "0.1*N", set.S = "S + 1" },
    { rate = "0.1*S", set.S = "S - 1" },
    { rate = "b*S*I/N", set = { S = "S - 1", I = "I + 1" } },
    { rate = "0.5*I", set.I = "max(I - 1, 0)" }]
  run.t_end = 50)toml";

std::string yearly(const std::string& next, const std::string& rest = "") {
  return "parameters.r = 0.5\npopulations.n = 300\nrun.t_end = 40\n"
         "impulse = [{ every = 2, set.n = '" +
         next + "' }]\n" + rest;
}

Json first_equilibrium(const std::string& text, const Overrides& set = {}) {
  return analysis_of(text, set).at("equilibria").at(0);
}

RunOptions piloted_on_cpu() { return {.pilot = true, .backend = BackendChoice::kCpu}; }

TEST(MeanField, OfEventsHasTheEndemicEquilibriumAndItsCovariance) {
  const Json endemic = first_equilibrium(kSirByEvents);
  EXPECT_NEAR(endemic["state"]["S"], 2500, 1e-6);
  EXPECT_NEAR(endemic["state"]["I"], 1500, 1e-6);
  // The Jacobian is [[-0.4, -0.5], [0.3, 0]], and the events' intensity [[2000, -750], [-750,
  // 1500]].
  EXPECT_NEAR(endemic["spectral_abscissa"], -0.2, 1e-9);
  const double mixed = -1500 / (2 * 0.3);
  const double of_s = (2000 - mixed) / 0.8;
  EXPECT_NEAR(endemic["covariance"]["S"]["I"], mixed, 1e-4);
  EXPECT_NEAR(endemic["covariance"]["S"]["S"], of_s, 1e-4);
  EXPECT_NEAR(endemic["covariance"]["I"]["I"], (0.3 * of_s - 0.4 * mixed - 750) / 0.5, 1e-4);
  EXPECT_EQ(endemic["covariance_is_exact"], false);
  EXPECT_TRUE(endemic["moment_growth"]["second"].is_null());
}

TEST(MeanField, CountsTheSizesOfRandomBursts) {
  // Bursts of a Poisson size with the mean 3 have the mean square 12.
  const Json found = first_equilibrium(R"toml(
    populations.n = 1
    impulse = [{ rate = "10", set.n = "n + poisson(3)" }, { rate = "0.5*n", set.n = "n - 1" }])toml");
  EXPECT_NEAR(found["state"]["n"], 60, 1e-9);
  EXPECT_NEAR(found["covariance"]["n"]["n"], (10 * 12 + 30) / (2 * 0.5), 1e-7);
}

TEST(MeanField, IsExactForALinearNetwork) {
  // Transcription and translation: the protein's variance is its mean times 1 + 5/(1 + 0.1).
  const Json found = first_equilibrium(R"toml(
    populations = { m = 1, p = 1 }
    impulse = [{ rate = "2", set.m = "m + 1" }, { rate = "m", set.m = "m - 1" },
               { rate = "5*m", set.p = "p + 1" }, { rate = "0.1*p", set.p = "p - 1" }])toml");
  EXPECT_NEAR(found["covariance"]["p"]["p"], 100 * (1 + 5 / 1.1), 1e-6);
  EXPECT_EQ(found["covariance_is_exact"], true);
}

TEST(MeanField, KeepsAConservedTotal) {
  for (const char* dynamics :
       {R"(impulse = [{ rate = "1.5*S*I/500", set = { S = "S - 1", I = "I + 1" } },
                      { rate = "I", set = { S = "S + 1", I = "I - 1" } }])",
        R"(equations = { dS = "(I - 1.5*S*I/500)*dt", dI = "(1.5*S*I/500 - I)*dt" })"}) {
    const Json found = analysis_of(std::string("populations = { S = 490, I = 10 }\n") + dynamics);
    ASSERT_EQ(found["equilibria"].size(), 2);
    const Json& endemic = found["equilibria"][0];
    EXPECT_NEAR(endemic["state"]["I"], 500. / 3, 1e-7);
    EXPECT_EQ(endemic["eigenvalues"].size(), 1);
    EXPECT_NEAR(endemic["spectral_abscissa"], -0.5, 1e-9);
    EXPECT_NEAR(endemic["covariance"]["I"]["I"], dynamics[0] == 'i' ? 500 / 1.5 : 0, 1e-6);
    EXPECT_NEAR(found["boundary_abscissa"]["I"], 0.5, 1e-9);
  }
}

TEST(MeanField, OfRickersMapHasItsMultiplierAndVariance) {
  const std::string ricker = yearly("poisson(n*exp(r*(1 - n/1000)))");
  const Json found = first_equilibrium(ricker);
  EXPECT_NEAR(found["state"]["n"], 1000, 1e-7);
  EXPECT_NEAR(found["multipliers"][0][0], 0.5, 1e-9);
  EXPECT_NEAR(found["spectral_abscissa"], std::log(0.5) / 2, 1e-9);
  EXPECT_NEAR(found["covariance"]["n"]["n"], 1000 / (1 - 0.25), 1e-6);

  const Json flipping = first_equilibrium(ricker, {{"r", 2.3}});
  EXPECT_EQ(flipping["stable"], false);
  EXPECT_NEAR(flipping["multipliers"][0][0], -1.3, 1e-9);
  EXPECT_NEAR(solved(parse_model(ricker), {"r", 1.2, 3, "spectral_abscissa", 0})["value"], 2, 1e-9);
}

TEST(MeanField, OfGompertzsMapHasTheLawOfItsLogarithm) {
  // ln n is an autoregression, with the mean 3/(1 - r) whatever the noise.
  const Json white = first_equilibrium(yearly("n^r*lognormal(3, 0.2)"));
  EXPECT_NEAR(white["log_mean"]["n"], 6, 1e-7);
  EXPECT_NEAR(white["log_covariance"]["n"]["n"], 0.04 / 0.75, 1e-9);

  const Json coloured = first_equilibrium(
      yearly("n^r*exp(3 + e)", "noise.e = { kind = 'ou', tau = 4, variance = 1e-4 }"));
  const double memory = 0.5 * std::exp(-2. / 4);
  EXPECT_NEAR(coloured["log_covariance"]["n"]["n"], 1e-4 / 0.75 * (1 + memory) / (1 - memory),
              1e-7);
  EXPECT_NEAR(coloured["log_mean"]["n"], 6, 1e-7);
}

TEST(MeanField, WeighsKindsOfYearsByTheirChances) {
  for (const char* next :
       {"round(r*n) + if(uniform(0, 1) < 0.1, 200, 100)", "r*n + 100 + 100*binomial(1, 0.1)"}) {
    const Json found = first_equilibrium(yearly(next));
    EXPECT_NEAR(found["state"]["n"], 220, 1e-7) << next;
    EXPECT_NEAR(found["covariance"]["n"]["n"], 100 * 100 * 0.1 * 0.9 / 0.75, 1e-6) << next;
  }
  EXPECT_NEAR(first_equilibrium(yearly("r*n + exponential(30)"))["covariance"]["n"]["n"],
              900 / 0.75, 1e-6);
  EXPECT_THAT(why_left_out(analysis_of(yearly("r*n + (normal(0, 1) > 1)")), "equilibria"),
              HasSubstr("jumps with a draw"));
}

TEST(MeanField, TakesTheImpulsesOfAYearInTheOrderOfTheirSeasons) {
  // Counted after the births, the population is Poisson's.
  const Json found = first_equilibrium(R"toml(
    populations.n = 1
    impulse = [{ every = 1, set.n = "n + poisson(60)" },
               { every = 1, from = 0.5, set.n = "binomial(n, 0.7)" }])toml");
  EXPECT_NEAR(found["state"]["n"], 200, 1e-8);
  EXPECT_NEAR(found["covariance"]["n"]["n"], 200, 1e-7);
}

TEST(MeanField, OfHostAndParasitoidIsAnUnstableSpiral) {
  const Json found = analysis_of(R"toml(
    populations = { H = 20, P = 10 }
    impulse = [{ every = 1, set = { H = "2*H*exp(-0.05*P)", P = "H*(1 - exp(-0.05*P))" } }])toml");
  const Json& inner = found["equilibria"][0];
  EXPECT_NEAR(inner["state"]["P"], std::numbers::ln2 / 0.05, 1e-8);
  // The determinant of the Jacobian is 2 ln 2.
  EXPECT_NEAR(inner["spectral_abscissa"], std::log(2 * std::numbers::ln2) / 2, 1e-9);
}

TEST(MeanField, GivesTheThresholdOfAnEpidemicOfEvents) {
  const Model model = parse_model(kSirByEvents);
  EXPECT_NEAR(solved(model, {"b", 0.1, 3, "boundary_abscissa.I", 0})["value"], 0.5, 1e-9);
  const Json analysis = analyzed(model, piloted_on_cpu());
  EXPECT_NEAR(analysis["invasion_rate"]["I"]["mean"], 1.5, 1e-6);
  EXPECT_EQ(analysis["invasion_rate"]["I"]["mean_field"], true);
  EXPECT_EQ(analysis["outcome"]["kind"], "persistence");
}

TEST(MeanField, KeepsTheWeatherInAnInvasionRate) {
  const Json rate = analyzed(parse_model(yearly("poisson(n*exp(r - n/100)*lognormal(0, 1))")),
                             piloted_on_cpu())["invasion_rate"]["n"];
  // The mean of the lognormal factor would add 0.25.
  EXPECT_NEAR(rate["mean"], 0.5 / 2, 4 * rate["mean_se"].get<double>());
  EXPECT_LT(rate["mean_se"], 0.005);
}

TEST(BoundaryAbscissa, SaysWhereItIsNotTheThreshold) {
  const Json noisy =
      solved(parse_model(two_populations("x*(1 - x - y)*dt", "y*(p*x - 1)*dt + y*dB")),
             {"p", 0.5, 3, "boundary_abscissa.y", 0});
  EXPECT_NEAR(noisy["value"], 1, 1e-9);
  EXPECT_THAT(noisy["warnings"].dump(), HasSubstr("invasion_rate.y"));
  const Json by_years = solved(parse_model(yearly("n*exp(r - n + normal(0, 1))")),
                               {"r", -1, 1, "boundary_abscissa.n", 0});
  EXPECT_THAT(by_years["warnings"].dump(), HasSubstr("invasion_rate.n"));
  const Json closed = solved(parse_model(two_populations("-p*x*y*dt", "(p*x - 1)*y*dt")),
                             {"p", 0.5, 3, "boundary_abscissa.y", 0});
  EXPECT_THAT(closed["reason"], HasSubstr("not single points"));
}

}  // namespace
}  // namespace shoal::testing
