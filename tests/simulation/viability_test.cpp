#include <boost/math/quadrature/gauss.hpp>

#include "tests/support/backend_suite.hpp"
#include "tests/support/grizzlies.hpp"

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Viability, all_platforms());

template <class Function>
double integral(const Function& function, double from, double to) {
  return boost::math::quadrature::gauss<double, 30>::integrate(function, from, to);
}

TEST_P(Viability, SurvivorsAndTimesOfExtinction) {
  const Result result = run(R"toml(
    variables = { X = 1 }
    noise.B.kind = "wiener"
    equations.dX = "dB"
    extinction = { never = "X < -100", hit = "X <= 0", always = "X < 100" }
    run = { t_start = 10, t_end = 11, dt = 0.01, save_every = 0.5, paths = 200_000 })toml");
  const auto by = [](double time) { return passage_probability(0, 1, 1, time); };
  const ExtinctionResult& hit = result.extinction_named("hit");
  // Stopped at 0, X keeps its mean.
  for (const std::size_t k : {1, 2})
    EXPECT_TRUE(agrees({hit.survivors[0].mean[k], hit.survivors[0].mean_se[k]},
                       1 / (1 - by(result.time[k] - 10))));
  EXPECT_GT(hit.survivors[0].min.back(), 0);
  EXPECT_EQ(hit.survivor_count.back() + hit.count.back(), result.run.paths);
  EXPECT_TRUE(agrees({hit.time_if_extinct.mean.back(), hit.time_if_extinct.mean_se.back()},
                     11 - integral(by, 0, 1) / by(1)));
  EXPECT_TRUE(agrees({by(hit.time_quantiles[1] - 10),
                      std::sqrt(0.25 * 0.75 / static_cast<double>(result.run.paths))},
                     0.25));
  EXPECT_TRUE(std::isnan(hit.time_quantiles[2]));

  EXPECT_EQ(result.extinction_named("never").survivors[0].mean, result.series[0].mean);
  EXPECT_TRUE(std::isnan(result.extinction_named("always").survivors[0].mean.back()));
}

TEST_P(Viability, TheGrizzliesRiskAndExpectedMinimum) {
  const Result result = run(example("grizzly"), {.save_every = 50});
  // From tests/expected_values/closed_forms.py.
  EXPECT_TRUE(At(result, 50).rarely_extinct("bears", 0.0018455));
  EXPECT_TRUE(At(result).extinct("bears", 0.0041794));
  const auto stays_above = [](double level) { return 1 - grizzly_risk(level); };
  EXPECT_TRUE(agrees(At(result).mean("minimum"), integral(stays_above, 0, 99)));

  const Result likely =
      run(example("grizzly"), {.set = {{"threshold", 80}}, .paths = 2000, .save_every = 50});
  EXPECT_TRUE(At(likely, 50).extinct("bears", grizzly_risk(80, 50)));
}

}  // namespace
}  // namespace shoal::testing
