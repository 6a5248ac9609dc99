#include <gmock/gmock.h>

#include "tests/support/models.hpp"
#include "tests/support/program.hpp"

namespace shoal::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

Outcome scan_invasion(std::vector<std::string> flags) {
  flags.insert(flags.begin(), {"scan", example_path("invasion"), "--paths", "10", "--t-end", "2",
                               "--backend", "cpu"});
  return run_shoal(flags);
}

TEST(ScanCommand, TheLastAxisChangesFastestAndPointsEqualRuns) {
  const nlohmann::json document =
      scan_invasion({"--vary", "noise=0.1:0.3:3", "--vary", "y=0.1,0.2", "--json"}).json();
  EXPECT_EQ(document["format"], 1);
  EXPECT_EQ(document["run"]["backend"], "cpu");
  ASSERT_EQ(document["points"].size(), 6);
  const nlohmann::json& point = document["points"][3];
  EXPECT_EQ(point["parameters"],
            nlohmann::json({{"cull", 0.25}, {"start", 16}, {"noise", 0.2}, {"y", 0.2}}));

  const nlohmann::json run =
      run_shoal({"run", example_path("invasion"), "--paths", "10", "--t-end", "2", "--backend",
                 "cpu", "--set", "noise=0.2", "--set", "y=0.2", "--json"})
          .json();
  for (const char* field : {"time", "series", "covariance", "extinction", "histogram"})
    EXPECT_EQ(point[field], run[field]) << field;
}

TEST(ScanCommand, WritesATableAndTidyFilesAndMarksInvalidPoints) {
  const TemporaryFolder folder;
  const Outcome outcome = scan_invasion({"--vary", "x=-1,1,2", "--out", folder.path()});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("extinction.predator"),
                                 ContainsRegex("-1 +- .* invalid\n"), HasSubstr("3 points")));
  EXPECT_THAT(outcome.err, HasSubstr("Invalid: 1 of 3 points. At x = -1"));
  EXPECT_THAT(read_file(folder.path() / "points.csv"),
              AllOf(StartsWith("x,series.x.mean,series.x.mean_se,"), HasSubstr(",invalid,\""),
                    HasSubstr(",0,ok,,,,2,,,2\n2,")));
  EXPECT_THAT(read_file(folder.path() / "series.csv"), StartsWith("x,series,time,mean,"));
  EXPECT_EQ(std::ranges::count(read_file(folder.path() / "series.csv"), '\n'), 1 + 2 * 2 * 3);
  EXPECT_EQ(nlohmann::json::parse(read_file(folder.path() / "result.json"))["points"][0]["status"],
            "invalid");
}

TEST(ScanCommand, ALargeGridReportsTheEndAloneAndSaysSo) {
  const Outcome brief = scan_invasion({"--vary", "noise=0:1:1001", "--json"});
  const nlohmann::json document = brief.json();
  EXPECT_EQ(document["points"][1000]["time"], nlohmann::json({2}));
  EXPECT_THAT(document["notes"][0], HasSubstr("t_end only"));
  EXPECT_THAT(brief.err, HasSubstr("t_end only"));
  EXPECT_EQ(scan_invasion({"--vary", "noise=0:1:1001", "--json", "--times", "all"})
                .json()["points"][1000]["time"]
                .size(),
            3);
}

TEST(ScanCommand, BadGridsAreRefused) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{}, "something to vary"},
      {{"--vary", "cul=1,2"}, "Did you mean 'cull'?"},
      {{"--vary", "cull=0:0.1:1"}, "not a step"},
      {{"--vary", "cull=0:1"}, "LO:HI:N"},
      {{"--vary", "cull=0:1:5:log"}, "above 0"},
      {{"--vary", "cull=1,,2"}, "value is missing"},
      {{"--vary", "cull=1", "--set", "cull=2"}, "given twice"},
      {{"--vary", "cull=0:1:1e5", "--vary", "noise=0:1:1e5"}, "too large"},
      {{"--vary", "x=-2,-1"}, "No other point"}};
  for (const auto& [flags, message] : cases) {
    const Outcome outcome = scan_invasion(flags);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_THAT(outcome.out, IsEmpty());
  }
}

}  // namespace
}  // namespace shoal::testing
