#include <gmock/gmock.h>
#include <sys/resource.h>

#include <filesystem>

#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

/// The JSON, nine tables, the page and seven figures.
constexpr int kFilesOfInvasion = 18;

Outcome run_invasion(std::vector<std::string> flags, const std::vector<std::string>& prefix = {}) {
  flags.insert(flags.begin(),
               {"run", example_path("invasion"), "--paths", "1e2", "--backend", "cpu"});
  return run_shoal(flags, prefix);
}

TEST(RunCommand, PrintsMomentsAndExtinctionWithIntervals) {
  const Outcome outcome = run_invasion({});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out,
              AllOf(StartsWith("An invasive predator"), HasSubstr("100 paths"), HasSubstr("cpu ("),
                    HasSubstr("± (95%)"), ContainsRegex("100 +0 +0 to 0.036217")));
  EXPECT_THAT(outcome.err, StartsWith("note: 'prey' happened on 0 of the paths"));
  EXPECT_THAT(run_invasion({"--quiet"}).err, IsEmpty());
}

TEST(RunCommand, JsonHasEveryField) {
  const nlohmann::json flat = run_invasion({"--json", "--keep", "2"}).json().flatten();
  for (const char* field : {"/format",
                            "/run/backend",
                            "/run/precision",
                            "/run/scheme",
                            "/run/paths",
                            "/run/seed",
                            "/run/dt",
                            "/run/parameters/cull",
                            "/run/version",
                            "/time/100",
                            "/series/x/mean/100",
                            "/series/x/mean_se/100",
                            "/series/x/variance/100",
                            "/series/x/skewness/100",
                            "/series/x/kurtosis/100",
                            "/series/x/min/100",
                            "/series/x/max/100",
                            "/series/y/quantiles/0.05/100",
                            "/series/y/quantiles/0.95/100",
                            "/covariance/x/y/100",
                            "/covariance/y/y/100",
                            "/extinction/prey/probability/100",
                            "/extinction/prey/low/100",
                            "/extinction/prey/high/100",
                            "/extinction/predator/median_time",
                            "/histogram/x/edges/50",
                            "/histogram/x/counts/49",
                            "/sample_paths/y/1/100",
                            "/failed_paths",
                            "/timing/compile_s",
                            "/timing/pilot_s",
                            "/timing/simulate_s"})
    EXPECT_FALSE(flat.value(field, nlohmann::json()).is_null()) << field;
  EXPECT_TRUE(flat.at("/series/x/skewness/0").is_null());
  EXPECT_TRUE(flat.at("/extinction/prey/median_time").is_null());
}

TEST(RunCommand, AResultHoldsAllThatIsNeededToRepeatIt) {
  const nlohmann::json first =
      run_invasion({"--json", "--set", "cull=1/5", "--set", "y=0.3", "--seed",
                    "18446744073709551615", "--t-end", "30", "--dt", "0.2", "--save-every", "7"})
          .json();
  const nlohmann::json& run = first["run"];
  EXPECT_EQ(run["seed"], 18446744073709551615U);
  EXPECT_EQ(run["parameters"]["cull"], 0.2);

  const TemporaryFolder folder;
  write_file(folder.path() / "copy.toml", run["model"]["text"].get<std::string>());
  std::vector<std::string> arguments{"run", folder.path() / "copy.toml", "--json"};
  for (std::string key :
       {"backend", "precision", "scheme", "paths", "seed", "dt", "t_end", "save_every"}) {
    const std::string value = run[key].is_string() ? run[key].get<std::string>() : run[key].dump();
    std::ranges::replace(key, '_', '-');
    arguments.insert(arguments.end(), {"--" + key, value});
  }
  for (const char* table : {"parameters", "initial"})
    for (const auto& item : run[table].items())
      arguments.insert(arguments.end(), {"--set", item.key() + '=' + item.value().dump()});
  EXPECT_EQ(run_shoal(arguments).json()["series"], first["series"]);
}

TEST(RunCommand, OutWritesJsonAndTidyCsv) {
  const TemporaryFolder folder;
  const fs::path out = folder.path() / "new folder" / "deeper";
  const Outcome outcome = run_invasion({"--json", "--keep", "3", "--out", out});
  EXPECT_EQ(read_file(out / "result.json"), outcome.out);
  const auto lines = [&](const char* name) {
    return std::ranges::count(read_file(out / name), '\n');
  };
  EXPECT_EQ(lines("series.csv"), 1 + 2 * 101);
  EXPECT_EQ(lines("covariance.csv"), 1 + 3 * 101);
  EXPECT_EQ(lines("histogram.csv"), 1 + 2 * 50);
  EXPECT_EQ(lines("sample_paths.csv"), 1 + 2 * 3 * 101);
  EXPECT_THAT(read_file(out / "extinction.csv"),
              StartsWith("condition,time,probability,low,high,mean_time,mean_time_se,"
                         "mean_time_at_least\nprey,0,0,0,0.036216"));
  EXPECT_THAT(
      read_file(out / "series.csv"),
      HasSubstr("\nx,100," + outcome.json()["series"]["x"]["mean"][100].dump().substr(0, 15)));
  EXPECT_EQ(std::distance(fs::directory_iterator(out), {}), kFilesOfInvasion);
}

TEST(RunCommand, AFailedWriteKeepsEarlierFilesAndStillPrints) {
  const TemporaryFolder folder;
  ASSERT_EQ(run_invasion({"--out", folder.path()}).status, 0);
  const std::string earlier = read_file(folder.path() / "extinction.csv");
  // A limit on the size of files acts like a disk that fills up.
  const Outcome outcome = run_invasion({"--out", folder.path(), "--seed", "2", "--keep", "100"},
                                       {"--ignore-signal=XFSZ", "prlimit", "--fsize=300000"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write"));
  EXPECT_THAT(outcome.out, HasSubstr("seed 2"));
  EXPECT_EQ(read_file(folder.path() / "extinction.csv"), earlier);
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), kFilesOfInvasion);
}

TEST(RunCommand, BadInputExitsWithTwoAndARemedy) {
  const std::vector<std::pair<Outcome, std::string>> cases{
      {run_invasion({"--pahts", "5"}), "Did you mean '--paths'?"},
      {run_invasion({"--paths", "0"}), "whole number from 1"},
      {run_invasion({"--paths", "many"}), "Give a number"},
      {run_invasion({"--set", "cull"}), "--set cull=0.2"},
      {run_invasion({"--set", "cul=1"}), "Did you mean 'cull'?"},
      {run_invasion({"--backend", "gpu"}), "Did you mean 'cpu'?"},
      {run_invasion({"--out", "/dev/null/result"}), "cannot write there"},
      {run_shoal({"run", "absent.toml"}), "absent.toml: cannot read the model"},
      {run_shoal({"rnu"}), "Did you mean 'run'?"},
      {run_shoal({"run"}), "MODEL is required"},
      {run_shoal({}), "Usage"}};
  for (const auto& [outcome, message] : cases) {
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_THAT(outcome.out, IsEmpty());
  }
}

TEST(RunCommand, HelpAndVersion) {
  EXPECT_THAT(run_shoal({"--version"}).out, ContainsRegex("^shoal [0-9]+\\.[0-9]+\\.[0-9]+\n"));
  const Outcome help = run_shoal({"run", "--help"});
  EXPECT_EQ(help.status, 0);
  EXPECT_THAT(help.out, HasSubstr("--save-every"));
}

TEST(RunCommand, AnInterruptExitsWith130AndPrintsNoResult) {
  const Outcome outcome =
      run_invasion({"--paths", "1e12"},
                   {"timeout", "--preserve-status", "--signal=INT", "--kill-after=60", "1"});
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(outcome.out, IsEmpty());
}

TEST(RunCommand, ATerminalGetsAProgressBar) {
  const Completed terminal =
      run_process({"script", "--quiet", "--command",
                   "timeout --foreground --signal=INT 2 '" SHOAL_PROGRAM "' run '" +
                       example_path("invasion") + "' --backend reference",
                   "/dev/null"});
  EXPECT_THAT(terminal.output, ContainsRegex("\\] +[0-9]+% +[0-9.]+ (s|min|h) left"));
}

TEST(RunCommand, MemoryDoesNotGrowWithThePaths) {
  // Without a compiler among the children, their peak is that of the program itself. A pilot
  // would grow too, up to its cap.
  const auto peak_kib = [](const char* paths) {
    EXPECT_EQ(run_invasion({"--backend", "reference", "--threads", "2", "--t-end", "0.05",
                            "--save-every", "1", "--no-pilot", "--paths", paths})
                  .status,
              0);
    rusage usage{};
    getrusage(RUSAGE_CHILDREN, &usage);
    return usage.ru_maxrss;
  };
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer holds on to freed memory";
#endif
  const long few = peak_kib("2e4");
  // Two bytes for each path would exceed this.
  EXPECT_LT(peak_kib("1e6") - few, 1900);
}

}  // namespace
}  // namespace shoal::testing
