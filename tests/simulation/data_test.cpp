#include "host/support/files.hpp"
#include "tests/support/backend_suite.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

SHOAL_ON_PLATFORMS(Data, all_platforms());

/// A model in a folder of its own, with two data files.
Model model_with_data(const std::string& text) {
  const TemporaryFolder folder;
  write_file(folder.path() / "rain.csv", "year,mm\n2000,1\n2001,3\n2001.5,0\n2003,6\n");
  write_file(folder.path() / "culls.csv", "year,quota\n2002.25,4\n2000.3,10\n");
  write_file(folder.path() / "model.toml", text);
  return load_model(folder.path() / "model.toml");
}

constexpr const char* kForced = R"toml(
  variables = { linear = 0, steps = 0, taken = 0, then = 0 }
  equations = { dlinear = "rain*dt", dsteps = "held*dt" }
  impulse = [{ at = { file = "culls.csv", time = "year" }, set.taken = "taken + quota" },
             { when = "rain > 5", set.then = "t - 2000 + held" }]
  observe = { now = "rain", now_held = "held" }
  run = { t_start = 2000, t_end = 2003, dt = 0.7, save_every = 1, paths = 2 }
  [data]
  rain = { file = "rain.csv", time = "year", value = "mm" }
  held = { file = "rain.csv", time = "year", value = "mm", interpolation = "step" }
  quota = { file = "culls.csv", time = "year", value = "quota", interpolation = "step" })toml";

TEST_P(Data, DriveEquationsImpulsesAndObservables) {
  const Result result = run(model_with_data(kForced));
  const auto expect = [&](const char* name, const std::vector<double>& values) {
    EXPECT_THAT(result.series_named(name).mean,
                ::testing::Pointwise(::testing::DoubleNear(10 * rounding() + 1e-9), values))
        << name;
  };
  expect("now", {1, 3, 2, 6});
  expect("now_held", {1, 3, 0, 6});
  expect("steps", {0, 1, 2.5, 2.5});
  expect("taken", {0, 10, 10, 14});
  expect("then", {0, 0, 0, 2.75});
  EXPECT_NEAR(result.series_named("linear").mean[2], 3.25, 10 * rounding());
}

TEST(DataFiles, MustCoverTheRun) {
  PilotedSimulator simulator(model_with_data(kForced), {.t_end = 2004});
  EXPECT_THAT(refusal([&] { simulator.plan(); }),
              HasSubstr("the data cover t = 2000 to 2003, but the run needs them at t = 2004"));
}

TEST(DataFiles, MustBeInOrder) {
  EXPECT_THAT(refusal([] {
                model_with_data(R"(variables.x = 0
                                   data.d = { file = "rain.csv", time = "mm", value = "year" })");
              }),
              HasSubstr("on line 4 of the data, the time 0 follows 3"));
}

}  // namespace
}  // namespace shoal::testing
