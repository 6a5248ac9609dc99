// Runs the model on the README's first screen, and compares the output and the figure shown there.

#include <cmath>
#include <sstream>

#include "tests/report/workspace.hpp"

namespace shoal::testing {
namespace {

using Readme = Workspace;

std::string first_block(const std::string& page, const std::string& language) {
  const std::string fence = "```" + language + '\n';
  const std::size_t start = page.find(fence) + fence.size();
  return page.substr(start, page.find("```", start) - start);
}

/// Whether the texts differ at most in spaces, and in numbers by as much as `slack` allows.
template <class Slack>
bool alike(const std::string& one, const std::string& other, const Slack& slack) {
  std::istringstream a(one);
  std::istringstream b(other);
  const auto at_digit = [](std::istream& text) {
    return std::isdigit((text >> std::ws).peek()) != 0;
  };
  while (a && b) {
    if (at_digit(a) && at_digit(b)) {
      double x = 0;
      double y = 0;
      if (!(a >> x && b >> y) || std::abs(x - y) > slack(x)) return false;
    } else if ((a >> std::ws).get() != (b >> std::ws).get()) {
      return false;
    }
  }
  return a.eof() && b.eof();
}

TEST_F(Readme, ShowsWhatItsModelGives) {
  const std::string page = read_file(SHOAL_SOURCE_DIR "/README.md");
  write_file(folder() / "harvest.toml", first_block(page, "toml"));
  std::istringstream session(first_block(page, "console"));
  std::string command;
  std::getline(session, command);
  const std::string printed = output_of(command.substr(command.find("shoal ")));

  // Another processor's rounding can tip a last digit, or move a path across a threshold.
  std::istringstream lines(printed);
  for (std::string shown; std::getline(session, shown);) {
    bool found = shown == "...";
    for (std::string line; !found && std::getline(lines, line);)
      found = alike(shown, line, [](double x) { return 0.02 * x; });
    ASSERT_TRUE(found) << shown << "\nis not in\n" << printed;
  }

  const auto unsealed = [](const std::string& svg) { return svg.substr(0, svg.rfind("<!--")); };
  EXPECT_THAT(page, ::testing::HasSubstr("docs/harvest.svg"));
  EXPECT_TRUE(alike(unsealed(read_file(SHOAL_SOURCE_DIR "/docs/harvest.svg")),
                    unsealed(file("harvest/fan-n.svg")), [](double) { return 0.5; }))
      << "Run the README's command, and copy harvest/fan-n.svg to docs/harvest.svg.";
}

}  // namespace
}  // namespace shoal::testing
