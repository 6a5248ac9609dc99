#include <cmath>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/reader/reader.hpp"
#include "host/support/files.hpp"
#include "tests/properties/property.hpp"
#include "tests/properties/random_model.hpp"

namespace shoal::testing {
namespace {

Result run_on(BackendChoice backend, const Model& model) {
  // Not a whole number of vectors.
  constexpr std::uint64_t kPaths = 37;
  return simulate(model, {.paths = kPaths,
                          .precision = Precision::kDouble,
                          .keep = kPaths,
                          .threads = 1,
                          .backend = backend});
}

void assert_same_paths(const SeriesResult& found, const SeriesResult& expected) {
  for (std::size_t path = 0; path < expected.samples.size(); ++path) {
    for (std::size_t save = 0; save < expected.samples[path].size(); ++save) {
      const double value = expected.samples[path][save];
      const double deviation = std::abs(found.samples[path][save] - value) / (1 + std::abs(value));
      if (!(deviation < 1e-8))
        RC_LOG() << expected.name << " on path " << path << " at save " << save;
      RC_ASSERT(deviation < 1e-8);
    }
  }
}

void cpu_follows_the_reference() {
  const TemporaryFolder folder;
  const std::string text = draw_model();
  RC_LOG() << text;
  write_file(folder.path() / "model.toml", text);
  write_file(folder.path() / "forcing.csv", "time,value\n0,1\n0.3,-0.5\n1,0.2\n2,0\n");
  const Model model = load_model(folder.path() / "model.toml");

  const Result expected = run_on(BackendChoice::kReference, model);
  const Result found = run_on(BackendChoice::kCpu, model);
  for (std::size_t i = 0; i < expected.series.size(); ++i)
    assert_same_paths(found.series[i], expected.series[i]);
  RC_ASSERT(found.extinction.front().count == expected.extinction.front().count);
  RC_ASSERT(found.clipped_impulses == expected.clipped_impulses);
}

// Each case is compiled, which also makes shrinking too slow.

TEST(RandomModels, CpuFollowsTheReference) { check_property(4, cpu_follows_the_reference, false); }

TEST(LongRandomModels, CpuFollowsTheReference) {
  check_property(60, cpu_follows_the_reference, false);
}

}  // namespace
}  // namespace shoal::testing
