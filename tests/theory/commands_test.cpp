#include <cmath>

#include "tests/theory/documents.hpp"
#include "tests/theory/terminal.hpp"

namespace shoal::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

Json printed_by(const std::string& command) {
  return Json::parse(Terminal().run(command + " --json 2>/dev/null").output);
}

TEST(AnalyzeCommand, PrintsTheDocumentedFields) {
  const Json document =
      printed_by("shoal analyze examples/harrison.toml --set tau=0.2 --paths 100");
  EXPECT_EQ(document["format"], 1);
  EXPECT_EQ(document["parameters"]["tau"], 0.2);
  EXPECT_EQ(document["growth_index"]["x"], 1.5);
  EXPECT_EQ(document["invasion_run"]["paths"], 100);
  for (const char* field : {"state", "stable", "eigenvalues", "moment_growth", "covariance",
                            "log_covariance", "course"})
    EXPECT_FALSE(document["equilibria"][0].at(field).is_null()) << field;
}

TEST(AnalyzeCommand, WritesTheCoursesAsATidyTable) {
  const Terminal terminal;
  ASSERT_EQ(terminal.run("shoal analyze examples/gompertz.toml --t-end 5 --out found").status, 0);
  const std::string table = read_file(terminal.folder() / "found/course.csv");
  EXPECT_THAT(table, StartsWith("quantity,time,value\n"));
  // From tests/expected_values/gompertz.py.
  EXPECT_THAT(table, HasSubstr("\nlog_covariance.N1.N1,5,3.17284"));
  EXPECT_EQ(Json::parse(read_file(terminal.folder() / "found/result.json"))["format"], 1);
}

TEST(AnalyzeCommand, ReportsOnAModelToWhichNothingApplies) {
  const Terminal terminal;
  write_file(terminal.folder() / "m.toml", "variables.u = 0\nequations.du = 't*dt'");
  const Completed completed = terminal.run("shoal analyze m.toml --out found");
  EXPECT_EQ(completed.status, 0);
  EXPECT_THAT(completed.output, HasSubstr("equilibria, because the drift of u depends on t"));
}

TEST(SolveCommand, PrintsTheDocumentedFields) {
  const Json answer =
      printed_by("shoal solve examples/gompertz.toml --for k=0:1 --minimize log_covariance.N1.N1");
  EXPECT_EQ(answer["format"], 1);
  EXPECT_EQ(answer["parameter"], "k");
  EXPECT_EQ(answer["value"], 0);
  EXPECT_EQ(answer["at_edge"], true);
}

TEST(SolveCommand, FailsWhereThereIsNoCrossing) {
  const Completed completed = Terminal().run(
      "shoal solve examples/invasion.toml --for cull=0:0.1 --where growth_index.y=0");
  EXPECT_EQ(completed.status, 1);
  EXPECT_THAT(completed.output, HasSubstr("no crossing"));
}

TEST(SolveCommand, RefusesBadFlags) {
  for (const auto& [flags, complaint] : std::vector<std::pair<std::string, std::string>>{
           {"--minimize growth_index.y", "one parameter and its range"},
           {"--for cull=0:1 --for start=1:9 --minimize growth_index.y",
            "one parameter and its range"},
           {"--for cull=0:1:5 --minimize growth_index.y", "LO:HI"},
           {"--for cull=0:high --minimize growth_index.y", "high"},
           {"--for cull=0:1", "exactly one --where, --minimize or --maximize"},
           {"--for cull=0:1 --where growth_index.y=0 --minimize growth_index.y", "exactly one"},
           {"--for cull=0:1 --where growth_index.y", "'=' and a value"},
           {"--for cull=0:1 --where 'growth_index.y <= 0'", "no equation"},
           {"--for cull=0:1 --where extinction.predator=0.5 --paths 0", "--paths"}}) {
    const Completed completed = Terminal().run("shoal solve examples/invasion.toml " + flags);
    EXPECT_EQ(completed.status, 2) << flags;
    EXPECT_THAT(completed.output, HasSubstr(complaint)) << flags;
  }
}

TEST(ScanWithTheory, EachPointHasItsOwnAnalysisBesideItsSimulation) {
  const Json points = printed_by(
      "shoal scan examples/invasion.toml --vary cull=0,0.25 --analyze --paths 2 --backend "
      "reference")["points"];
  // From tests/expected_values/invasion.py.
  EXPECT_NEAR(points[0]["growth_index"]["y"], 0.19929941, 5e-9);
  EXPECT_NEAR(points[1]["growth_index"]["y"], -0.08887004, 5e-9);
  EXPECT_EQ(points[1]["verdict"]["y"]["outcome"], "dies out");
  EXPECT_EQ(points[1]["extinction"]["predator"]["probability"].back(), 1);
}

TEST(ScanWithTheory, AloneItNeedsNoBackendAndGoesOnPastInvalidPoints) {
  const Terminal terminal;
  const Json points =
      Json::parse(terminal
                      .run("shoal scan examples/harrison.toml --vary tau=-1,3 --analyze --paths 0 "
                           "--backend cuda --out map --json 2>/dev/null")
                      .output)["points"];
  EXPECT_EQ(points[0]["status"], "invalid");
  EXPECT_FALSE(points[1].contains("series"));
  // From tests/expected_values/harrison.py.
  EXPECT_NEAR(points[1]["equilibria"][0]["moment_growth"]["second"], -0.049398, 5e-7);
  const std::string table = read_file(terminal.folder() / "map/points.csv");
  EXPECT_THAT(table, StartsWith("tau,growth_index.x,growth_index.y,state.x,"));
  EXPECT_THAT(table, HasSubstr("\n3,1.5,-0.2,0.6570723"));
}

TEST(ScanWithTheory, DoesNotDependOnTheThreads) {
  const std::string scan =
      "shoal scan examples/gompertz.toml --vary k=0:1.5:7 --vary eps1=1,2,3 --analyze --paths 0 "
      "--threads ";
  EXPECT_EQ(printed_by(scan + "1")["points"], printed_by(scan + "3")["points"]);
}

TEST(LinearizedFlag, SimulatesWhatAnalyzePredicts) {
  const std::string flags = " examples/harrison.toml --set x=1 --set tau=1 --t-end 10 --dt 0.01";
  const Json simulated = printed_by("shoal run --linearized --paths 20000" + flags)["series"]["x"];
  const Json predicted = printed_by("shoal analyze --paths 0" + flags)["equilibria"][0]["course"];
  // From tests/expected_values/harrison.py.
  EXPECT_NEAR(simulated["mean"][0], 1 - 0.65707235, 1e-7);
  EXPECT_NEAR(simulated["mean"][10], predicted["moments"]["first"]["x"][10],
              4 * simulated["mean_se"][10].get<double>());
}

}  // namespace
}  // namespace shoal::testing
