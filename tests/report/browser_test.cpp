// Opens reports in Chromium, where inspect_page.js checks them as they are laid out.

#include <fmt/format.h>

#include "host/report/markup.hpp"
#include "tests/report/workspace.hpp"

namespace shoal::testing {
namespace {

class LongBrowser : public Workspace {
 protected:
  void SetUp() override {
    if (run("chromium --version").status != 0)
      GTEST_SKIP() << "Chromium is not installed. On Debian, its package is chromium.";
  }

  void inspect(std::string page, const std::string& what, int width = 1200) const {
    for (const std::string& name : figures())
      page += fmt::format("<textarea hidden>{}</textarea>",
                          report::escaped(file("out/" + name + ".svg")));
    page += fmt::format("<script>{}</script>",
                        read_file(SHOAL_SOURCE_DIR "/tests/report/inspect_page.js"));
    write_file(folder() / "inspected.html", page);
    // Chromium's sandbox does not start for root or in most containers. No host name resolves.
    const std::string found = output_of(
        fmt::format("chromium --headless --no-sandbox --disable-gpu --user-data-dir=profile "
                    "--host-resolver-rules='MAP * ~NOTFOUND' --window-size={},900 "
                    "--dump-dom \"file://$PWD/inspected.html\" 2>/dev/null",
                    width));
    EXPECT_THAT(found, ::testing::HasSubstr("<html lang=\"en\">The page is sound.")) << what;
  }

  void inspect_report_of(const std::string& command) const { inspect(report_of(command), command); }
};

TEST_F(LongBrowser, ShowsEveryExample) {
  for (const auto& entry : std::filesystem::directory_iterator(folder() / "examples"))
    if (entry.path().extension() == ".toml")
      inspect_report_of("run examples/" + entry.path().filename().string() + " --paths 50");
}

TEST_F(LongBrowser, ShowsAwkwardValuesAlsoInANarrowWindow) {
  const std::string page = report_of("run awkward.toml --paths 2");
  for (const int width : {1200, 500}) inspect(page, "the awkward model", width);
  inspect_report_of(
      "scan awkward.toml --vary time=1e-300:1e300:7:log --vary status=-1,1 --paths 1");
}

TEST_F(LongBrowser, ShowsScans) {
  inspect_report_of("scan logistic.toml --vary take=0:0.9:10 --analyze");
  inspect_report_of("scan logistic.toml --vary r=1");
  inspect_report_of("scan logistic.toml --vary s=0.03:3:7:log --vary n=-1:2:4 --vary r=1,2");
}

TEST_F(LongBrowser, ShowsTheoryAndValidation) {
  inspect_report_of("analyze examples/harrison.toml --paths 16");
  output_of("shoal validate logistic.toml --backend cpu --paths 100 --out out");
  inspect(file("out/report.html"), "the validation");
}

}  // namespace
}  // namespace shoal::testing
