#include "host/output/json.hpp"
#include "tests/support/backend_suite.hpp"
#include "tests/support/rich_models.hpp"

namespace shoal::testing {
namespace {

SHOAL_ON_PLATFORMS(Reproducibility, all_platforms());
SHOAL_ON_PLATFORMS(BriefKernels, cpu_platforms());

/// The shortest text of a double keeps all its bits.
std::string bits_of(const Result& result) {
  Json document;
  add_estimates(result, document);
  return to_text(document);
}

TEST_P(Reproducibility, ThreadsBatchesAndSlicesChangeNoBit) {
  const Model model = parse_model(kCutSteps);
  const auto bits = [&](unsigned threads, std::uint32_t batch_chunks, std::uint32_t slice_rows) {
    return bits_of(run_exactly(model, {.paths = 13 * 1024 + 13,
                                       .t_end = 0.6,
                                       .save_every = 0.4,
                                       .keep = 4200,
                                       .threads = threads,
                                       .batch_chunks = batch_chunks,
                                       .slice_rows = slice_rows}));
  };
  const std::string expected = bits(1, 16, 0);
  EXPECT_TRUE(bits(2, 4, 1) == expected);
  EXPECT_TRUE(bits(7, 8, 2) == expected);
}

// Most tests are brief, so this ties their kernels to those of long runs.
TEST_P(BriefKernels, GiveTheBitsOfTheFastOnes) {
  for (const char* text : {kEveryFeature, kCutSteps, kEdges}) {
    const Model model = parse_model(text);
    PilotedSimulator fast(model, here());
    fast.engine();
    EXPECT_TRUE(bits_of(fast.run()) == bits_of(run_exactly(model)));
  }
}

TEST_P(Reproducibility, APathDoesNotDependOnHowManyOthersRun) {
  const Model model = parse_model(kEveryFeature);
  const Result many = run_exactly(model, {.paths = 150, .keep = 150});
  for (const std::uint64_t paths : {1, 17, 67}) {
    // Slices of three rows also stop in the middle of blocks of random numbers.
    const Result few = run_exactly(model, {.paths = paths, .keep = paths, .slice_rows = 3});
    for (std::size_t i = 0; i < many.series.size(); ++i)
      EXPECT_EQ(few.series[i].samples.back(), many.series[i].samples[paths - 1]);
  }
}

TEST_P(Reproducibility, ConditionsAndObservablesChangeNoPath) {
  const Model watched = parse_model(kCutSteps);
  Model bare = watched;
  bare.observables.clear();
  bare.extinctions.clear();
  const RunOptions options{.paths = 100, .keep = 100};
  const Result with = run_exactly(watched, options);
  const Result without = run_exactly(bare, options);
  for (std::size_t i = 0; i < without.series.size(); ++i)
    EXPECT_EQ(with.series[i].samples, without.series[i].samples);
}

}  // namespace
}  // namespace shoal::testing
