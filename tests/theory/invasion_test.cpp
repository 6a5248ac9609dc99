// Invasion rates of populations and of groups, with default options, against closed forms.

#include <cmath>
#include <numbers>

#include "analysis/growth/invading_group.hpp"
#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

RunOptions as_by_default(Overrides set = {}) {
  return {.set = std::move(set), .pilot = true, .backend = BackendChoice::kCpu};
}

theory::InvasionRate rate_of(const std::string& text, std::size_t population,
                             const RunOptions& options = as_by_default()) {
  const Model model = parse_model(text);
  return theory::Invasions(model, options).rate({}, population).value.value();
}

void expect_limit(const theory::InvasionRate& rate, double expected) {
  EXPECT_NEAR(rate.mean, expected, 1e-7);
  EXPECT_TRUE(rate.is_converged);
  EXPECT_THAT(rate.warnings, IsEmpty());
}

/// The larger eigenvalue of [[a, b], [c, d]].
double leading(double a, double b, double c, double d) {
  return (a + d) / 2 + std::sqrt((a - d) * (a - d) / 4 + b * c);
}

double threshold(const std::string& text, const Question& question) {
  const Json answer = solved(parse_model(text), question, as_by_default());
  EXPECT_EQ(answer["warnings"], Json::array());
  return answer["value"];
}

constexpr const char* kReleases = R"toml(
  parameters = { T = 2 }
  populations = { pest = 1, enemy = 1 }
  noise.B.kind = "wiener"
  equations.dpest = "pest*(1 - 0.1*pest - enemy)*dt + 0.1*pest*dB"
  equations.denemy = "enemy*(0.3*pest - 0.3)*dt"
  impulse = [{ every = "T", set = { pest = "0.8*pest", enemy = "enemy + 0.5" } }]
  run.t_end = 200)toml";

constexpr const char* kHostsAndVectors = R"toml(
  populations = { Sh = 90, Ih = 10, Sv = 950, Iv = 50 }
  equations.dSh = "(0.1*Ih - 0.002*Sh*Iv)*dt"
  equations.dIh = "(0.002*Sh*Iv - 0.1*Ih)*dt"
  equations.dSv = "(0.2*Iv - 0.001*Sv*Ih)*dt"
  equations.dIv = "(0.001*Sv*Ih - 0.2*Iv)*dt"
  run.t_end = 20)toml";

TEST(Invasion, AveragesOverWholeCyclesOfTheResidents) {
  const theory::InvasionRate rate = rate_of(R"toml(
    populations = { x = 0.8, y = 0.2, z = 8 }
    equations.dx = "(x*(1 - x) - 5*x*y/(1 + 3*x))*dt"
    equations.dy = "(5*x*y/(1 + 3*x) - 0.1*y*z/(1 + 2*y) - 0.4*y)*dt"
    equations.dz = "(0.1*y*z/(1 + 2*y) - 0.01*z)*dt"
    run.t_end = 2000)toml",
                                            2);
  // From tests/expected_values/invasion_rates.py.
  EXPECT_NEAR(rate.mean, 0.0013521, 1e-7);
  EXPECT_EQ(rate.is_settled, true);
}

TEST(Invasion, SeesAHarvestSeason) {
  expect_limit(
      rate_of(
          one_population("x*(1 + 0.5*sin(2*pi*t) - x - if(mod(t, 1) < 0.25, 4.2, 0))*dt + 0.3*x*dB",
                         "run.t_end = 200"),
          0),
      1 - 4.2 / 4 - 0.3 * 0.3 / 2);
}

TEST(Invasion, KeepsAConservedTotal) {
  expect_limit(rate_of(R"toml(
    populations = { S = 50, I = 50 }
    noise.B.kind = "wiener"
    equations.dS = "(0.3*I - 0.005*S*I)*dt - 0.001*S*I*dB"
    equations.dI = "(0.005*S*I - 0.3*I)*dt + 0.001*S*I*dB"
    run.t_end = 200)toml",
                       1),
               0.005 * 100 - 0.3 - 0.1 * 0.1 / 2);
  // The infected return to the susceptible, and the recovered stay as they are.
  expect_limit(rate_of(R"toml(
    populations = { R = 30, I = 10, S = 60 }
    equations = { dS = "-0.01*S*I*dt", dI = "(0.01*S*I - 0.2*I)*dt", dR = "0.2*I*dt" }
    run.t_end = 50)toml",
                       1),
               0.01 * 70 - 0.2);
}

TEST(Invasion, SaysSoIfTheRateHasNotSettled) {
  const auto rate_by = [](double t_end) {
    RunOptions options = as_by_default();
    options.t_end = t_end;
    options.paths = 2000;
    return rate_of(two_populations("x*(0.1*(5 - x))*dt + 0.05*x*dB", "y*(x - 1)*dt"), 1, options);
  };
  const theory::InvasionRate early = rate_by(10);
  EXPECT_EQ(early.is_settled, false);
  EXPECT_THAT(early.warnings, ElementsAre(HasSubstr("has not settled")));
  const theory::InvasionRate late = rate_by(100);
  EXPECT_EQ(late.is_settled, true);
  EXPECT_NEAR(late.mean, 5 - 0.05 * 0.05 / 2 / 0.1 - 1, 4 * late.standard_error);
}

TEST(Invasion, ReportsTheBiasOfAGivenStep) {
  // Euler's steps of 1/2 give the resident a variance of 2/3, where it should be 1/2.
  RunOptions options = as_by_default();
  options.dt = 0.5;
  options.scheme = Scheme::kEuler;
  const theory::InvasionRate rate = rate_of(
      one_population(
          "x*z^2*dt",
          "variables.z = 0\nequations.dz = '-z*dt + dB'\nrun = { t_end = 100, save_every = 50 }"),
      0, options);
  EXPECT_NEAR(rate.mean, 2. / 3, 4 * rate.standard_error);
  EXPECT_EQ(rate.bias.status, Bias::Status::kLarge);
  // Halving the step gives 4/7, and the estimate doubles that difference.
  EXPECT_NEAR(rate.step_bias, 2 * (2. / 3 - 4. / 7), 4 * rate.step_bias_error);
}

TEST(InvadingGroups, AreFoundFromTheStructure) {
  const auto group = [](const std::string& text, std::size_t population,
                        const Overrides& set = {}) {
    const Model model = parse_model(text);
    return theory::invading_group(model, resolve_values(model, set), population);
  };
  EXPECT_THAT(group(kHostsAndVectors, 1), ElementsAre(1, 3));
  EXPECT_THAT(group(kHostsAndVectors, 0), ElementsAre(0));
  EXPECT_THAT(group(kReleases, 1), ElementsAre(1));
  const std::string patches = two_populations("(x + p*(y - x))*dt", "p*(x - y)*dt");
  EXPECT_THAT(group(patches, 1), ElementsAre(0, 1));
  EXPECT_THAT(group(patches, 1, {{"p", 0}}), ElementsAre(1));
}

TEST(InvadingGroups, GrowAtTheLeadingEigenvalue) {
  // The susceptible need far longer than the run to return to 1.
  expect_limit(rate_of(R"toml(
    populations = { S = 0.9, E = 0.05, I = 0.05 }
    equations.dS = "(0.02 - 0.9*S*I - 0.02*S)*dt"
    equations.dE = "(0.9*S*I - 0.52*E)*dt"
    equations.dI = "(0.5*E - 0.27*I)*dt"
    run.t_end = 100)toml",
                       2),
               leading(-0.52, 0.9, 0.5, -0.27));
  expect_limit(rate_of(kHostsAndVectors, 3), leading(-0.1, 0.002 * 100, 0.001 * 1000, -0.2));
}

TEST(InvadingGroups, GrowAtTheFloquetExponent) {
  const theory::InvasionRate rate = rate_of(R"toml(
    populations = { J = 1, A = 1 }
    equations = { dJ = "(2*(1 + sin(2*pi*t))*A - J - J^2)*dt", dA = "(0.5*J - 0.8*A)*dt" }
    impulse = [{ every = 1, set.A = "0.7*A" }]
    run.t_end = 4)toml",
                                            0);
  // From tests/expected_values/invasion_rates.py.
  expect_limit(rate, -0.10239629);
}

TEST(InvadingGroups, OfNoisyPatchesGrowThoughEachAloneWouldDecline) {
  const theory::InvasionRate rate =
      rate_of(two_populations("(x*(0.2 - x) + 0.5*(y - x))*dt + 0.8*x*dB",
                              "(y*(0.2 - y) + 0.5*(x - y))*dt + 0.8*y*dC",
                              "noise.C.kind = 'wiener'\nrun.t_end = 40"),
              0);
  // z = ln(x/y) has the density exp(-k cosh z), so that the mean of x/y is K1(k)/K0(k).
  const double k = 2 * 0.5 / 0.64;
  const double expected =
      0.2 - 0.32 + 0.5 * (std::cyl_bessel_k(1, k) / std::cyl_bessel_k(0, k) - 1);
  EXPECT_NEAR(rate.mean, expected, 4 * rate.standard_error);
  EXPECT_GT(rate.low, 0);
}

TEST(InvadingGroups, AreNotRuinedByARandomRefill) {
  const auto analysis = [](const std::string& set) {
    return analyzed(
        parse_model(
            "populations = { J = 10, A = 10 }\nrun.t_end = 20\nimpulse = [{ every = 1, set = { " +
            set + " } }]"),
        as_by_default());
  };
  const Json stages = analysis("J = '2*A*lognormal(0, 0.1)', A = '0.5*J + 0.8*A'");
  EXPECT_THAT(why_left_out(stages, "growth_index.J"), HasSubstr("no finite limit"));
  EXPECT_EQ(stages["invasion_rate"]["J"]["group"], (Json{"J", "A"}));
  // Tuljapurkar's expansion, whose next terms are of the order of 0.1^4.
  const double product = std::exp(0.005);
  const double lambda = leading(0, product, 1, 0.8);
  const double elasticity = product / (lambda * (2 * lambda - 0.8));
  const Json& rate = stages["invasion_rate"]["A"];
  EXPECT_NEAR(rate["mean"], std::log(lambda) - elasticity * elasticity * 0.01 / 2,
              4 * rate["mean_se"].get<double>() + 1e-5);

  const Json stocked = analysis("J = '0.5*J + lognormal(0, 1)', A = 'A*normal(1, 0.1)'");
  EXPECT_THAT(why_left_out(stocked, "growth_index.J"), HasSubstr("no finite limit"));
  EXPECT_THAT(why_left_out(stocked, "growth_index.A"), HasSubstr("minus infinity"));
}

TEST(InvadingGroups, ThatNeverMixGetAWiderInterval) {
  const theory::InvasionRate rate = rate_of(R"toml(
    populations = { J = 60, A = 20 }
    impulse = [{ every = 1, set = { J = "1.98*lognormal(0, 0.5)*A", A = "0.5*J/(1 + 0.01*J)" } }]
    run.t_end = 200)toml",
                                            0);
  EXPECT_LT(rate.low, std::log(0.99) / 2);
  EXPECT_GT(rate.low, std::log(0.99) / 2 - 0.004);
  EXPECT_THAT(rate.warnings, ::testing::Contains(HasSubstr("mix too slowly")));
}

TEST(Thresholds, OfAChemostatIsItsWashoutRate) {
  EXPECT_NEAR(threshold(R"toml(
    parameters = { D = 0.5 }
    populations = { s = 1, x = 1 }
    equations = { ds = "(D*(2 - s) - s*x/(0.5 + s))*dt", dx = "x*(s/(0.5 + s) - D)*dt" }
    run.t_end = 50)toml",
                        {"D", 0.2, 1.5, "invasion_rate.x", 0}),
              2 / 2.5, 1e-6);
}

TEST(Thresholds, OfANoisySirIsLoweredByTheNoise) {
  EXPECT_NEAR(threshold(R"toml(
    parameters = { b = 0.06, s = 0.03 }
    populations = { S = 8, I = 1, R = 1 }
    noise.B.kind = "wiener"
    equations.dS = "(1 - b*S*I - 0.1*S)*dt - s*S*I*dB"
    equations.dI = "(b*S*I - 0.4*I)*dt + s*S*I*dB"
    equations.dR = "(0.3*I - 0.1*R)*dt"
    run.t_end = 200)toml",
                        {"s", 0, 0.1, "invasion_rate.I", 0}),
              std::sqrt((10 * 0.06 - 0.4) / 50), 1e-7);
}

TEST(Thresholds, OfPulseVaccinationIsWhereTheMeanSusceptibleShareIsOneOverR0) {
  // Between pulses 1 - S decays at 0.1, and its mean over a period of 2 must be 1 - 0.6/2.
  const double decay = std::exp(-0.2);
  const double after_pulse = 0.7 * 0.2 / (1 - decay);
  const double share = 1 - (1 - after_pulse) / (1 - after_pulse * decay);
  EXPECT_NEAR(threshold(R"toml(
    parameters = { p = 0.5 }
    populations = { S = 0.9, I = 0.1 }
    equations = { dS = "(0.1 - 0.1*S - 2*S*I)*dt", dI = "(2*S*I - 0.6*I)*dt" }
    impulse = [{ every = 2, set.S = "(1 - p)*S" }]
    run.t_end = 50)toml",
                        {"p", 0, 0.9, "invasion_rate.I", 0}),
              share, 1e-6);
}

TEST(Thresholds, OfReleasesComesFromTheInvasionRateAndNotFromTheIndex) {
  // Over one period the enemy takes 0.5/0.3 from the pest's log growth.
  const double period = (0.5 / 0.3 - std::log(0.8)) / (1 - 0.1 * 0.1 / 2);
  EXPECT_NEAR(threshold(kReleases, {"T", 0.5, 5, "invasion_rate.pest", 0}), period, 1e-6);
  EXPECT_THAT(
      solved(parse_model(kReleases), {"T", 0.1, 5, "growth_index.pest", 0})["warnings"].dump(),
      HasSubstr("invasion_rate.pest = 0"));
}

TEST(Thresholds, OfTwoCompetitorsLiesInItsInterval) {
  RunOptions options = as_by_default();
  options.paths = 2000;
  const Json answer =
      solved(parse_model(two_populations("x*(1 - x - 0.5*y)*dt + 0.3*x*dB",
                                         "y*(0.8 - y - p*x)*dt + 0.2*y*dB", "run.t_end = 60")),
             {"p", 0.2, 1.5, "invasion_rate.y", 0}, options);
  const double error = (answer["high"].get<double>() - answer["low"].get<double>()) / 2 / 1.96;
  EXPECT_NEAR(answer["value"], (0.8 - 0.02) / (1 - 0.045), 4 * error);
  EXPECT_LT(error, 0.003);
}

TEST(Thresholds, ByInvasionRateRefuseWhatTheyCannotUse) {
  EXPECT_THAT(refusal([] {
                solved(parse_model(kReleases), {"T", 1, 5, "invasion_rate.pest", 0},
                       {.tolerance = 0.01});
              }),
              HasSubstr("--tolerance: an invasion rate"));
}

TEST(Thresholds, MayBeAMaximum) {
  const Json answer = solved(parse_model(one_population("x*(p*(3 - p) - x)*dt")),
                             {"p", 0, 4, "growth_index.x", std::nullopt, true});
  EXPECT_NEAR(answer["value"], 1.5, 1e-6);
  EXPECT_NEAR(answer["reached"], 2.25, 1e-12);
}

}  // namespace
}  // namespace shoal::testing
