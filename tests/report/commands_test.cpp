#include <fmt/format.h>

#include "host/report/markup.hpp"
#include "tests/report/workspace.hpp"

namespace shoal::testing {
namespace {

using namespace ::testing;
namespace fs = std::filesystem;

using Reports = Workspace;
using OutFolder = Workspace;
using ExamplesCommand = Workspace;

const auto kHasNoBadCoordinate = Not(ContainsRegex("[ML\" HV-](nan|inf)[ML\" HVZ]"));

TEST_F(Reports, ARunHasItsAnswerFirstThenFiguresModelAndCommand) {
  const std::string page = report_of("run examples/invasion.toml --paths 8 --set 'cull = 1/4'");
  EXPECT_THAT(figures(),
              UnorderedElementsAre("extinction-prey", "extinction-predator", "fan-x", "fan-y",
                                   "distribution-x", "distribution-y", "phase-x-y"));
  std::size_t position = 0;
  for (const char* part : {"“predator” (y &lt;= 0.01) has the probability 1 by t = 100", "<svg",
                           "<td>cull</td><td>0.25</td>", "[equations]",
                           "shoal run examples/invasion.toml --paths 8 --set 'cull = 1/4'"}) {
    position = page.find(part, position);
    ASSERT_NE(position, std::string::npos) << part;
  }
  EXPECT_THAT(page, Not(ContainsRegex("<script|<link|src=|href=|url\\(|@import")));
  EXPECT_THAT(file("out/fan-y.svg"),
              AllOf(HasSubstr(">paths<"), HasSubstr(">impulses<"), HasSubstr("logarithmic")));
  EXPECT_THAT(file("out/fan-x.svg"), Not(HasSubstr("logarithmic")));
}

TEST_F(Reports, FiguresChangeNoOtherOutput) {
  for (const std::string command :
       {"run logistic.toml", "run logistic.toml --keep 2", "scan logistic.toml --vary r=0,1"}) {
    const std::string start = "shoal " + command + " --backend reference --json";
    const std::string plain = output_of(start);
    const std::string with_files = output_of(start + " --out out");
    EXPECT_EQ(with_files.substr(0, with_files.find("timing")),
              plain.substr(0, plain.find("timing")));
  }
  report_of("run logistic.toml");
  EXPECT_EQ(file("out/sample_paths.csv"), "series,path,time,value\n");
}

TEST_F(Reports, AwkwardTextAndValuesStayHarmless) {
  fs::rename(folder() / "awkward.toml", folder() / "caf\xE9.toml");
  const std::string page = report_of("run caf*.toml --paths 2");
  EXPECT_THAT(page, AllOf(HasSubstr("&lt;script&gt;"), Not(ContainsRegex("<script|<img")),
                          HasSubstr("caf\uFFFD.toml"), kHasNoBadCoordinate));
  EXPECT_THAT(figures(), IsSupersetOf({"fan-x", "fan-X-2", "fan-undefined"}));
  output_of("iconv -f UTF-8 -t UTF-8 out/report.html out/*.svg");
}

TEST_F(Reports, AShellReadsTheQuotedCommandBack) {
  const std::vector<std::string> words{"printf", "[%s]", "", "a b", "it's", "$HOME*", "鱼\n\xFF"};
  EXPECT_EQ(run_process({"bash", "-c", report::shell_line(words)}).output,
            "[][a b][it's][$HOME*][鱼\n\xFF]");
}

TEST_F(Reports, ManySeriesAllGetFilesAndThePageStaysSmall) {
  std::string model = "variables.x = 1\nequations.dx = 'dt'\nrun = {t_end = 1, save_every = 1}\n";
  for (int i = 1; i < 100; ++i) model += fmt::format("observe.o{0} = '{0}*x'\n", i);
  write_file(folder() / "many.toml", model);
  output_of("ulimit -n 64; shoal run many.toml --paths 2 --backend reference --out out");
  EXPECT_THAT(figures(), SizeIs(200));
  EXPECT_THAT(file("out/report.html"), HasSubstr("the first 24 of 100 figures"));
}

TEST_F(Reports, ALineScanHasTheBoundaryWithoutAnalyze) {
  // 1 - 1/8 + ln(1 - take) = 0 at take = 1 - exp(-7/8).
  EXPECT_THAT(report_of("scan logistic.toml --vary take=0:0.9:4"),
              HasSubstr("growth_index.n changes its sign at take = 0.583138."));
  EXPECT_THAT(figures(),
              UnorderedElementsAre("line-extinction-gone", "line-mean-time-gone", "line-mean-n"));
  EXPECT_THAT(file("out/line-mean-n.svg"), HasSubstr("theory: growth_index.n = 0"));
}

TEST_F(Reports, AMapMarksInvalidPointsAndWarnsOfThem) {
  EXPECT_THAT(report_of("scan logistic.toml --vary s=0.03:3:7:log --vary n=-1:5:7"),
              AllOf(HasSubstr("Invalid: 7 of 49 points"), HasSubstr("<td>s</td><td>varies</td>"),
                    kHasNoBadCoordinate));
  EXPECT_THAT(figures(),
              UnorderedElementsAre("map-extinction-gone", "map-mean-time-gone", "map-mean-n"));
  EXPECT_THAT(file("out/map-mean-n.svg"),
              AllOf(HasSubstr("no value"), HasSubstr("theory: growth_index.n = 0")));
}

TEST_F(Reports, ThreeAxesOfTheoryAloneGiveSlices) {
  report_of(
      "scan logistic.toml --vary take=0,0.5 --vary r=0:2:7 --vary s=0:2:7 --analyze --paths 0");
  EXPECT_THAT(figures(), UnorderedElementsAre("map-growth_index_n-1", "map-growth_index_n-2"));
  EXPECT_THAT(file("out/map-growth_index_n-2.svg"), HasSubstr("take = 0.5"));
}

TEST_F(Reports, AnAnalysisAndAValidationGiveTheirVerdicts) {
  EXPECT_THAT(report_of("analyze logistic.toml --set s=2 --paths 0"), HasSubstr("<p>n dies out: "));
  EXPECT_THAT(figures(), Contains("growth"));
  EXPECT_THAT(report_of("analyze examples/gompertz.toml --paths 0"),
              HasSubstr("N1 = 403.429, N2 = 54.5982 is stable"));
  EXPECT_THAT(figures(), IsSupersetOf({"eigenvalues-1", "course-ln_N1"}));
  output_of("shoal validate logistic.toml --backend cpu --paths 100 --out out");
  EXPECT_THAT(file("out/report.html"), HasSubstr("<p>Validation passed"));
  EXPECT_THAT(figures(), ElementsAre("validation"));
}

TEST_F(Reports, AnAnalysisDrawsTheMomentsExactAndClosed) {
  EXPECT_THAT(report_of("analyze examples/harrison.toml --paths 0"), kHasNoBadCoordinate);
  for (const char* name : {"out/moments-first.svg", "out/moments-second.svg"})
    EXPECT_THAT(file(name), AllOf(HasSubstr("x, exact"), HasSubstr("y, closure")));
}

TEST_F(Reports, AScanDrawsWhereAPredatorCanInvade) {
  write_file(folder() / "m.toml", R"toml(
    parameters.K = 1
    populations = { x = 1, y = 1 }
    equations = { dx = "x*(1 - x/K - y)*dt", dy = "y*(x - 1.25)*dt" }
    run.t_end = 40)toml");
  EXPECT_THAT(report_of("scan m.toml --vary K=1:2:3 --analyze --backend reference"),
              AllOf(HasSubstr("boundary_abscissa.y changes its sign at K = 1.25."),
                    HasSubstr("invasion_rate.y changes its sign near K = 1.25.")));
  EXPECT_THAT(figures(), IsSupersetOf({"line-invasion_rate_y", "line-boundary_abscissa_y"}));
  EXPECT_THAT(file("out/points.csv"), HasSubstr(",status,error,boundary_abscissa.x,"));
}

TEST_F(OutFolder, EarlierFiguresGoAndTheUsersOwnStay) {
  report_of("run logistic.toml");
  output_of(
      "cd out; cp fan-n.svg copy.svg; echo '<svg/>' > mine.svg; "
      "sed -i s/median/middle/ distribution-n.svg");
  report_of("analyze logistic.toml --paths 0");
  EXPECT_THAT(figures(), UnorderedElementsAre("growth", "copy", "mine", "distribution-n"));
  output_of("shoal solve logistic.toml --for s=0:2 --where 'growth_index.n = 0' --out out");
  EXPECT_FALSE(fs::exists(folder() / "out/report.html"));
}

TEST_F(OutFolder, AFolderInAFilesPlaceLeavesTheEarlierResultWhole) {
  report_of("run logistic.toml");
  const std::string earlier = output_of("cat out/*.csv out/*.svg out/result.json");
  output_of("rm out/report.html; mkdir out/report.html");
  EXPECT_EQ(run("shoal run logistic.toml --seed 2 --backend reference --out out").status, 1);
  EXPECT_EQ(output_of("cat out/*.csv out/*.svg out/result.json"), earlier);
}

TEST_F(OutFolder, ARefusedCommandLeavesNoFolder) {
  for (const std::string flags : {"--dt -1", "--set q=1", "--backend reference"}) {
    EXPECT_EQ(run("shoal validate logistic.toml --out new/deeper " + flags).status, 2) << flags;
    EXPECT_FALSE(fs::exists(folder() / "new")) << flags;
  }
}

TEST_F(OutFolder, AResultLargerThanTheDiskIsRefusedAtOnce) {
  const Completed completed =
      run("timeout 60 shoal scan logistic.toml --vary r=0:1:1e4 --vary s=0:1:1e4 --save-every 1e-4 "
          "--keep 1000 --paths 1000 --out out");
  EXPECT_EQ(completed.status, 2);
  EXPECT_THAT(completed.output, HasSubstr("the result needs over"));
}

TEST_F(OutFolder, AnAxisIsRenamedOnlyWhereItWouldRepeatAColumn) {
  report_of("scan awkward.toml --vary time=1,2 --vary status=1 --paths 1 --t-end 1");
  EXPECT_THAT(file("out/series.csv"), StartsWith("vary.time,status,series,time,mean,"));
  EXPECT_THAT(file("out/histogram.csv"), StartsWith("time,status,series,from,"));
  EXPECT_THAT(file("out/points.csv"), StartsWith("time,vary.status,series.x.mean,"));
}

TEST_F(OutFolder, AFilesNameReachesCsvAsLegibleTextAndNoFormula) {
  write_file(folder() / "=caf\xE9\x1B.toml",
             "parameters.a = 1\npopulations.n = 'a'\nequations.dn = 'dt'\nrun.t_end = 1");
  report_of("scan =caf*.toml --vary a=-1,1 --paths 1");
  EXPECT_THAT(file("out/points.csv"), HasSubstr(",invalid,\"'=caf\uFFFD\uFFFD.toml:"));
}

TEST_F(ExamplesCommand, ListsPrintsAndWritesEveryModelReadyToRun) {
  const std::string list = output_of("shoal examples");
  EXPECT_THAT(list, ContainsRegex("\ninvasion +An invasive predator under periodic culling\n"));
  for (const auto& entry : fs::directory_iterator(folder() / "examples")) {
    if (entry.path().extension() != ".toml") continue;
    const std::string name = entry.path().stem();
    EXPECT_THAT(list, HasSubstr('\n' + name + ' '));
    EXPECT_EQ(output_of("shoal examples " + name + " 2>/dev/null"), read_file(entry.path()));
    output_of(fmt::format(
        "shoal examples {0} --out {0} && shoal run {0}/{0}.toml --paths 1 --backend reference",
        name));
  }
}

TEST_F(ExamplesCommand, SuggestsANameAndSparesAnEditedModel) {
  EXPECT_THAT(run("shoal examples invasoin").output, HasSubstr("Did you mean 'invasion'?"));
  write_file(folder() / "invasion.toml", "# mine");
  EXPECT_EQ(run("shoal examples invasion --out .").status, 2);
  EXPECT_EQ(file("invasion.toml"), "# mine");
}

}  // namespace
}  // namespace shoal::testing
