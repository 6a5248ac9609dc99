#include <fmt/format.h>

#include "host/reader/data/data_file.hpp"
#include "host/support/process.hpp"
#include "tests/support/backend_suite.hpp"
#include "tests/support/statistics.hpp"

namespace shoal::testing {
namespace {

// The Discrete Stochastic Models Test Suite (Evans, Gillespie and Wilkinson, Bioinformatics 24:285,
// 2008). Its expected values are not ours to distribute.

SHOAL_ON_PLATFORMS(Dsmts, all_platforms());

std::filesystem::path suite_folder() {
  const std::string given = environment("SHOAL_DSMTS");
  return given.empty() ? SHOAL_SOURCE_DIR "/../shared/data/dsmts" : given;
}

void expect_published(const std::string& number, const Result& result) {
  for (const SeriesResult& series : result.series) {
    const auto columns = read_columns(
        {.text = number + "-results.csv"}, suite_folder(),
        std::array{Place{.text = series.name + "-mean"}, Place{.text = series.name + "-sd"}});
    for (const double time : {1, 10, 23, 25, 26, 50}) {
      SCOPED_TRACE(fmt::format("{} of {} at {}", series.name, number, time));
      const double mean = columns[0].values[static_cast<std::size_t>(time)];
      const double deviation = columns[1].values[static_cast<std::size_t>(time)];
      const At at(result, time);
      if (deviation == 0) {
        EXPECT_EQ(at.value(series.name), mean);
        continue;
      }
      EXPECT_TRUE(agrees({at.value(series.name), deviation / std::sqrt(result.run.paths)}, mean));
      EXPECT_TRUE(agrees(at.variance(series.name), deviation * deviation));
    }
  }
}

TEST_P(Dsmts, MeansAndDeviationsMatch) {
  if (!std::filesystem::exists(suite_folder()))
    GTEST_SKIP() << "the suite's results are not in " << suite_folder()
                 << "; SHOAL_DSMTS names them";
  const std::string single = R"toml(
    parameters = { birth = 0, inflow = 0, death = 0.1, reset = 99 }
    populations = { X = 0 }
    impulse = [{ rate = "birth*X + inflow", set.X = "X + 1" }, { rate = "death*X", set.X = "X - 1" },
               { at = "reset", set.X = 50 }]
    run = { t_end = 50, dt = 1, save_every = 1, record = "after", paths = 50_000 })toml";
  const std::uint64_t paths = GetParam().backend == BackendChoice::kCpu ? 20'000 : 300;
  expect_published(
      "00001", run(single, {.set = {{"X", 100}, {"birth", 0.1}, {"death", 0.11}}, .paths = paths}));
  expect_published("00020", run(single, {.set = {{"inflow", 1}}}));
  expect_published("00028", run(single, {.set = {{"inflow", 1}, {"reset", 25}}}));
  expect_published("00030", run(R"toml(
    populations = { P = 100, P2 = 0 }
    impulse = [{ rate = "0.001*P*(P - 1)/2", set = { P = "P - 2", P2 = "P2 + 1" } },
               { rate = "0.01*P2", set = { P = "P + 2", P2 = "P2 - 1" } }]
    run = { t_end = 50, dt = 1, save_every = 1, paths = 50_000 })toml"));
}

}  // namespace
}  // namespace shoal::testing
