// The theory of the three example models, against values from invasion.py, harrison.py and
// gompertz.py in tests/expected_values/.

#include <cmath>

#include "tests/theory/documents.hpp"

namespace shoal::testing {
namespace {

using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

TEST(InvasionTheory, GrowthIndices) {
  const Json culled = analysis_of(example("invasion"));
  EXPECT_NEAR(culled["period"], 6, 1e-12);
  EXPECT_NEAR(culled["growth_index"]["x"], 0.29793846, 5e-9);
  EXPECT_NEAR(culled["growth_index"]["y"], -0.08887004, 5e-9);
  const Json left_alone = analysis_of(example("invasion"), {{"cull", 0}});
  EXPECT_NEAR(left_alone["growth_index"]["y"], 0.19929941, 5e-9);
}

TEST(InvasionTheory, IndexDoesNotDependOnWhenCullingBegins) {
  EXPECT_NEAR(analysis_of(example("invasion"), {{"start", 1e9}})["growth_index"]["y"], -0.08887004,
              5e-9);
}

TEST(InvasionTheory, VerdictsInTheFourCases) {
  const auto outcomes = [](double prey_growth, double cull) {
    std::string text = example("invasion").text;
    text.replace(text.find("0.35"), 4, std::to_string(prey_growth));
    const Json verdict = analysis_of(text, {{"cull", cull}})["verdict"];
    return verdict["x"].value("outcome", "") + ", " + verdict["y"].value("outcome", "");
  };
  EXPECT_EQ(outcomes(0.01, 0.25), "dies out, dies out");
  EXPECT_EQ(outcomes(0.35, 0.25), "persists, dies out");
  EXPECT_EQ(outcomes(0.35, 0), "persists, persists");
  EXPECT_EQ(outcomes(0.01, 0), "dies out, not decided");
}

TEST(InvasionTheory, HasNoEquilibria) {
  const Json document = analysis_of(example("invasion"));
  EXPECT_EQ(document["equilibria"], Json::array());
  EXPECT_EQ(why_left_out(document, "equilibria"), "impulses recur for ever");
}

TEST(HarrisonTheory, Equilibria) {
  const Json equilibria = analysis_of(example("harrison"))["equilibria"];
  ASSERT_EQ(equilibria.size(), 3);
  EXPECT_NEAR(equilibria[0]["state"]["x"], 0.65707235, 5e-9);
  EXPECT_NEAR(equilibria[0]["state"]["y"], 3.14144708, 5e-9);
  EXPECT_EQ(equilibria[0]["stable"], true);
  EXPECT_NEAR(equilibria[0]["eigenvalues"][0][0], -0.0567585, 5e-8);
  EXPECT_NEAR(equilibria[0]["eigenvalues"][0][1], 0.4671245, 5e-8);
  EXPECT_NEAR(equilibria[0]["eigenvalues"][1][1], -0.4671245, 5e-8);

  EXPECT_NEAR(equilibria[1]["state"]["x"], 15, 1e-12);
  EXPECT_EQ(equilibria[1]["state"]["y"], 0);
  EXPECT_NEAR(equilibria[1]["spectral_abscissa"], 5.8, 1e-12);
  EXPECT_EQ(equilibria[2]["absent"], Json({"x", "y"}));
  EXPECT_EQ(equilibria[2]["stable"], false);
}

TEST(HarrisonTheory, MomentGrowth) {
  struct Row {
    double sigma1, sigma2, tau, first, first_closed, second, second_closed;
  };
  for (const Row& row : {Row{0.07, 0.06, 0.2, -0.024872, -0.025000, 0.013212, 0.011266},
                         Row{0.07, 0.06, 3, -0.038915, -0.039397, -0.044226, -0.050522},
                         Row{0.02, 0.02, 0.1, -0.046805, -0.046812, -0.073735, -0.073839},
                         Row{0.02, 0.02, 5, -0.051569, -0.051660, -0.093037, -0.094316},
                         Row{0.01, 0.01, 3, -0.053983, -0.053995, -0.102460, -0.102674},
                         Row{0.05, 0.07, 3, -0.040278, -0.040689, -0.049398, -0.054905}}) {
    const Json at = analysis_of(
        example("harrison"),
        {{"sigma1", row.sigma1}, {"sigma2", row.sigma2}, {"tau", row.tau}})["equilibria"][0];
    EXPECT_NEAR(at["moment_growth"]["first"], row.first, 5e-7);
    EXPECT_NEAR(at["moment_growth"]["second"], row.second, 5e-7);
    EXPECT_NEAR(at["closure"]["first"]["growth"], row.first_closed, 5e-7);
    EXPECT_NEAR(at["closure"]["second"]["growth"], row.second_closed, 5e-7);

    const std::vector<double> determinants = at["closure"]["second"]["hurwitz"];
    EXPECT_EQ(determinants.size(), 9);
    EXPECT_EQ(std::ranges::min(determinants) > 0, row.second_closed < 0);
  }
}

// From the paper's matrix A with the true variance, in tests/expected_values/harrison.py.
TEST(HarrisonTheory, ClosurePolynomialDeterminantsAndCourse) {
  const Json at = analysis_of(example("harrison"), {}, {0, 10})["equilibria"][0];
  EXPECT_THAT(at["closure"]["first"]["polynomial"].get<std::vector<double>>(),
              Pointwise(DoubleNear(1e-10), {1.0, 1.67388431594, 1.7279953978, 1.05201527414,
                                            0.4867984202, 0.13992659471, 0.03022036798}));
  EXPECT_THAT(at["closure"]["first"]["hurwitz"].get<std::vector<double>>(),
              Pointwise(DoubleNear(1e-10), {1.67388431594, 1.84044912025, 0.806446523783,
                                            0.135108861140, 2.01041420390e-3, 6.07554570346e-5}));
  EXPECT_NEAR(at["course"]["closure"]["first"]["x"][1], -0.0420732394, 1e-10);
  EXPECT_NEAR(at["course"]["closure"]["first"]["y"][1], 0.08476001763, 1e-10);
}

TEST(HarrisonTheory, NegativeIndexDoesNotCondemnThePredator) {
  const Json document = analysis_of(example("harrison"));
  EXPECT_DOUBLE_EQ(document["growth_index"]["y"], -0.2);
  EXPECT_EQ(document["verdict"]["y"]["outcome"], "not decided");
  EXPECT_THAT(document["verdict"]["y"]["reason"], HasSubstr("may raise its growth"));
}

struct Covariances {
  double key, first, second, both;
};

TEST(GompertzTheory, StationaryCovariance) {
  for (const auto& [k, first, second, both] : {Covariances{0, 2.666667, 0.524001, -1.042146},
                                               Covariances{0.21, 3.489348, 0.679511, -1.403211},
                                               Covariances{0.44, 5.019145, 0.956866, -2.058832},
                                               Covariances{1, 23.878682, 4.104688, -9.777850}}) {
    const Json at = analysis_of(example("gompertz"), {{"k", k}})["equilibria"][0];
    EXPECT_NEAR(at["log_covariance"]["N1"]["N1"], first, 5e-7);
    EXPECT_NEAR(at["log_covariance"]["N2"]["N2"], second, 5e-7);
    EXPECT_NEAR(at["log_covariance"]["N1"]["N2"], both, 5e-7);
    EXPECT_EQ(at["log_covariance_is_exact"], true);
    EXPECT_EQ(at["covariance_is_exact"], false);
  }
}

TEST(GompertzTheory, CovarianceInTime) {
  const Json course =
      analysis_of(example("gompertz"), {}, {0, 1, 5, 20})["equilibria"][0]["course"];
  std::size_t row = 1;
  for (const auto& [time, first, second, both] : {Covariances{1, 0.681840, 0.146815, -0.191726},
                                                  Covariances{5, 3.172846, 0.611869, -1.256829},
                                                  Covariances{20, 3.489342, 0.679509, -1.403207}}) {
    EXPECT_EQ(course["time"][row], time);
    EXPECT_NEAR(course["log_mean"]["N1"][row], 6, 1e-12);
    EXPECT_NEAR(course["log_covariance"]["N1"]["N1"][row], first, 5e-7);
    EXPECT_NEAR(course["log_covariance"]["N2"]["N2"][row], second, 5e-7);
    EXPECT_NEAR(course["log_covariance"]["N2"]["N1"][row++], both, 5e-7);
  }
}

TEST(GompertzTheory, FindsEquilibriaOfAnySize) {
  for (const double k : {1.0, 1.249}) {
    const double log_first = (3.84 * 2.5 - 16 * k) / (1.25 - k);
    const Json at = analysis_of(example("gompertz"), {{"k", k}})["equilibria"][0];
    EXPECT_NEAR(at["log_mean"]["N1"], log_first, 1e-9 * std::abs(log_first));
    EXPECT_NEAR(at["state"]["N1"], std::exp(log_first), 1e-20);
    EXPECT_EQ(at["stable"], true);
  }
  EXPECT_EQ(analysis_of(example("gompertz"), {{"k", 1.251}})["equilibria"][0]["stable"], false);
}

TEST(GompertzTheory, HarvestMovesOnlyTheEquilibrium) {
  const Json at = analysis_of(example("gompertz"), {{"E", 6.4497817}})["equilibria"][0];
  EXPECT_NEAR(at["log_mean"]["N1"], 0, 1e-7);
  EXPECT_NEAR(at["log_covariance"]["N1"]["N1"], 3.489348, 5e-7);
}

TEST(GompertzTheory, SaysWhatDoesNotApply) {
  const Json document = analysis_of(example("gompertz"));
  EXPECT_TRUE(document["growth_index"]["N1"].is_null());
  EXPECT_THAT(why_left_out(document, "growth_index.N1"), HasSubstr("no finite limit"));
  EXPECT_THAT(why_left_out(document["equilibria"][0], "moment_growth.second"),
              HasSubstr("Ornstein-Uhlenbeck noise eta1"));
  ASSERT_EQ(document["equilibria"].size(), 2);
  EXPECT_TRUE(document["equilibria"][1]["stable"].is_null());
}

}  // namespace
}  // namespace shoal::testing
