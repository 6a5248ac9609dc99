#include "tests/support/backend_suite.hpp"
#include "tests/support/rich_models.hpp"

// The compiled backends against the reference, path by path and statistic by statistic.

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Agreement, compiled_platforms());

void expect_close(const std::vector<double>& found, const std::vector<double>& expected,
                  double tolerance, const char* what) {
  ASSERT_EQ(found.size(), expected.size()) << what;
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (std::isnan(expected[k]) && std::isnan(found[k])) continue;
    ASSERT_NEAR(found[k], expected[k], tolerance * (1 + std::abs(expected[k])))
        << what << " at save " << k;
  }
}

void expect_same_series(const SeriesResult& found, const SeriesResult& expected, double tolerance) {
  SCOPED_TRACE(expected.name);
  for (std::size_t path = 0; path < expected.samples.size(); ++path)
    ASSERT_NO_FATAL_FAILURE(
        expect_close(found.samples[path], expected.samples[path], tolerance, "a path"))
        << path;
  expect_close(found.mean, expected.mean, tolerance, "mean");
  expect_close(found.variance, expected.variance, tolerance, "variance");
  expect_close(found.min, expected.min, tolerance, "min");
  expect_close(found.max, expected.max, tolerance, "max");
  // The shape of a sample is ill-conditioned where its spread is near rounding, so t_end alone.
  expect_close({found.skewness.back(), found.kurtosis.back()},
               {expected.skewness.back(), expected.kurtosis.back()}, 10 * tolerance, "shape");
  // In single precision a value may pass an edge of a sketch, which shifts ranks by one.
  for (std::size_t q = 0; q < kQuantileLevels.size(); ++q)
    expect_close(found.quantiles[q], expected.quantiles[q], 10 * tolerance, "a quantile");
}

void expect_agreement(const Model& model, RunOptions options) {
  options.keep = 1'000'000;
  const Result found = simulate(model, options);
  const double tolerance = options.precision == Precision::kSingle ? 1e-4 : 1e-10;
  options.backend = BackendChoice::kReference;
  const Result expected = simulate(model, options);

  for (std::size_t i = 0; i < expected.series.size(); ++i) {
    expect_same_series(found.series[i], expected.series[i], tolerance);
    for (std::size_t j = 0; j < i; ++j)
      expect_close(found.covariance(i, j), expected.covariance(i, j), tolerance, "covariance");
  }
  for (std::size_t c = 0; c < expected.extinction.size(); ++c) {
    EXPECT_EQ(found.extinction[c].count, expected.extinction[c].count)
        << expected.extinction[c].name;
    expect_close({found.extinction[c].median_time()}, {expected.extinction[c].median_time()},
                 10 * tolerance, "median time");
    for (std::size_t i = 0; i < expected.series.size(); ++i)
      expect_close(found.extinction[c].survivors[i].mean, expected.extinction[c].survivors[i].mean,
                   tolerance, "survivors' mean");
  }
  EXPECT_EQ(found.failed_paths, 0);
}

TEST_P(Agreement, EveryFeatureWithHeun) { expect_agreement(parse_model(kEveryFeature), here()); }

TEST_P(Agreement, EveryFeatureWithMilstein) {
  expect_agreement(parse_model(kEveryFeature), here({.paths = 500, .scheme = Scheme::kMilstein}));
}

TEST_P(Agreement, Edges) { expect_agreement(parse_model(kEdges), here()); }

TEST_P(Agreement, EdgesWithTheImplicitScheme) {
  expect_agreement(parse_model(kEdges), here({.paths = 100, .scheme = Scheme::kImplicit}));
}

TEST_P(Agreement, CutSteps) { expect_agreement(parse_model(kCutSteps), here()); }

TEST_P(Agreement, Triggers) { expect_agreement(parse_model(kTriggers), here()); }

TEST_P(Agreement, EveryFunctionWithEuler) {
  expect_agreement(parse_model(kEveryFunction), here({.scheme = Scheme::kEuler}));
}

TEST_P(Agreement, TheThreeExamples) {
  for (const char* name : {"invasion", "harrison", "gompertz"}) {
    SCOPED_TRACE(name);
    expect_agreement(example(name), here({.paths = 77, .t_end = 20}));
  }
}

TEST_P(Agreement, RandomWords) {
  const Model model = example("invasion");
  PilotedSimulator compiled(model, here());
  PilotedSimulator reference(model, {.backend = BackendChoice::kReference});
  for (const std::uint64_t first_path : {0ULL, 0x1234500000400ULL})
    EXPECT_EQ(compiled.engine().random_words(0xFEDCBA9876543210, first_path, 0x0200000312345678),
              reference.engine().random_words(0xFEDCBA9876543210, first_path, 0x0200000312345678));
}

}  // namespace
}  // namespace shoal::testing
