#include <gmock/gmock.h>

#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;

Outcome on_grizzlies(const std::string& command, std::vector<std::string> flags) {
  flags.insert(flags.begin(), {command, example_path("grizzly"), "--backend", "cpu", "--dt", "5",
                               "--save-every", "50"});
  return run_shoal(flags);
}

TEST(AccuracyFlags, EveryRunEstimatesItsBiasUnlessToldNotTo) {
  const nlohmann::json with = on_grizzlies("run", {"--paths", "1e4", "--json"}).json();
  EXPECT_TRUE(with["bias"]["skipped"].is_null());
  EXPECT_EQ(with["bias"]["time"], nlohmann::json({50, 100}));
  EXPECT_EQ(with["bias"]["series"]["N"]["mean_se"].size(), 2);
  EXPECT_EQ(with["bias"]["extinction"]["bears"]["probability"].size(), 2);
  EXPECT_GT(with["timing"]["pilot_s"], 0);

  const nlohmann::json without =
      on_grizzlies("run", {"--paths", "1e4", "--json", "--no-pilot"}).json();
  EXPECT_EQ(without["bias"]["skipped"], "it was turned off");
  EXPECT_EQ(without["timing"]["pilot_s"], 0);
  EXPECT_EQ(without["series"], with["series"]);
}

TEST(AccuracyFlags, TablesAndReportsStateTheOutcomeOfTheCheck) {
  const TemporaryFolder folder;
  const std::string unchecked = "unchecked, because it was turned off";
  const Outcome run = on_grizzlies("run", {"--paths", "100", "--no-pilot", "--out", folder.path()});
  EXPECT_THAT(run.out, HasSubstr("bias from the step: " + unchecked));
  EXPECT_THAT(read_file(folder.path() / "report.html"), HasSubstr("The bias is " + unchecked));
  EXPECT_THAT(read_file(folder.path() / "result.json"), HasSubstr(R"("status":"unchecked")"));

  const std::string counted = "The bias from the step is unchecked at 2 of the points.";
  EXPECT_THAT(
      on_grizzlies("scan", {"--paths", "100", "--vary", "threshold=3,20", "--out", folder.path()})
          .out,
      HasSubstr(counted));
  EXPECT_THAT(read_file(folder.path() / "report.html"), HasSubstr(counted));
}

TEST(AccuracyFlags, ATableSaysThatItsMomentsLeaveOutFailedPaths) {
  const TemporaryFolder folder;
  write_file(
      folder.path() / "m.toml",
      "variables = { u = 'uniform(-1, 9)', x = 0 }\nequations.dx = 'sqrt(u)*dt'\nrun.t_end = 1");
  EXPECT_THAT(run_shoal({"run", folder.path() / "m.toml", "--backend", "reference", "--paths",
                         "100", "--no-pilot"})
                  .out,
              HasSubstr("of the 100 paths failed; these moments are of the rest."));
}

TEST(AccuracyFlags, AToleranceSaysWhatItChose) {
  const Outcome outcome = run_shoal(
      {"run", example_path("grizzly"), "--backend", "cpu", "--tolerance", "0.05", "--json"});
  EXPECT_EQ(outcome.json()["run"]["tolerance"], 0.05);
  EXPECT_THAT(outcome.err,
              HasSubstr("needs dt = 1 and " + outcome.json()["run"]["paths"].dump() + " paths"));
}

TEST(AccuracyFlags, RareRunsMarkWhatTheyCannotResolve) {
  const Outcome plain = on_grizzlies("run", {"--paths", "1000", "--set", "threshold=3"});
  EXPECT_THAT(plain.err, HasSubstr("--rare bears"));
  const std::vector<std::string> flags{"--paths", "1000", "--rare", "bears", "--json"};
  const nlohmann::json run = on_grizzlies("run", flags).json();
  EXPECT_EQ(run["extinction"]["bears"]["resolved"], nlohmann::json({false, true, true}));
  EXPECT_EQ(run["rare"]["repeats"], 20);

  std::vector<std::string> scanned = flags;
  scanned.insert(scanned.end(), {"--vary", "threshold=3,20"});
  EXPECT_EQ(on_grizzlies("scan", scanned).json()["points"][1]["extinction"], run["extinction"]);
}

TEST(AccuracyFlags, MistakesAreRefused) {
  const auto expect_refused = [](const Outcome& outcome, const char* message) {
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(message));
  };
  expect_refused(on_grizzlies("run", {"--rare", "bear"}), "bears");
  expect_refused(on_grizzlies("run", {"--rare", "bears", "--paths", "5"}), "5 particles");
  expect_refused(on_grizzlies("run", {"--rare", "bears", "--tolerance", "0.1"}), "raise --paths");
  expect_refused(on_grizzlies("validate", {"--rare", "bears"}), "for run, scan and solve");
}

}  // namespace
}  // namespace shoal::testing
