// Runs the commands of the manual's theory pages, and checks that they print what the pages show.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <sstream>
#include <vector>

#include "tests/theory/terminal.hpp"

namespace shoal::testing {
namespace {

using Words = std::vector<std::string>;

struct Example {
  std::string command;
  std::vector<std::string> shown;  ///< Lines of its output; others may lie between them.
};

std::vector<Example> examples_on(const std::string& page) {
  std::istringstream text(read_file(SHOAL_SOURCE_DIR "/docs/" + page + ".md"));
  std::vector<Example> examples;
  bool in_console = false;
  for (std::string line; std::getline(text, line);) {
    if (line.starts_with("```")) {
      in_console = line == "```console";
    } else if (in_console && line.starts_with("$ ")) {
      examples.push_back({line.substr(2)});
    } else if (in_console && examples.back().command.ends_with('\\')) {
      examples.back().command += '\n' + line;
    } else if (in_console && !line.empty() && line != "...") {
      examples.back().shown.push_back(line);
    }
  }
  return examples;
}

Words words_of(std::string line) {
  std::ranges::replace_if(line, [](char c) { return c == ',' || c == '(' || c == ')'; }, ' ');
  std::istringstream stream(line);
  return {std::istream_iterator<std::string>(stream), {}};
}

/// The worth of a number's last decimal; 1 if it has none.
double last_place(const std::string& number) {
  const std::size_t point = number.find('.');
  if (point == std::string::npos) return 1;
  const std::size_t end =
      std::min(number.find_first_not_of("0123456789", point + 1), number.size());
  const long exponent = number[end] == 'e' ? std::strtol(&number[end + 1], nullptr, 10) : 0;
  return std::pow(10, exponent - static_cast<long>(end - point - 1));
}

/// Backends and processors round differently, which can tip a last digit or move a few paths across
/// a threshold.
bool says_the_same(const std::string& shown, const std::string& printed) {
  char* shown_end = nullptr;
  char* printed_end = nullptr;
  const double a = std::strtod(shown.c_str(), &shown_end);
  const double b = std::strtod(printed.c_str(), &printed_end);
  const double tipped = 1.01 * std::min({last_place(shown), last_place(printed), 0.1});
  return std::string_view(shown_end) == printed_end &&
         std::abs(a - b) <= std::max(2e-3 * std::abs(a), tipped);
}

class TheoryPage : public ::testing::TestWithParam<std::string> {};

TEST_P(TheoryPage, ShowsWhatItsCommandsPrint) {
  const std::vector<Example> examples = examples_on(GetParam());
  ASSERT_FALSE(examples.empty());
  const Terminal terminal;
  for (const auto& [command, shown] : examples) {
    const Completed completed = terminal.run(command);
    EXPECT_EQ(completed.status, 0) << command << '\n' << completed.output;
    std::istringstream printed(completed.output);
    for (const std::string& expected : shown) {
      bool found = false;
      for (std::string line; !found && std::getline(printed, line);)
        found = std::ranges::equal(words_of(expected), words_of(line), says_the_same);
      ASSERT_TRUE(found) << command << "\ndoes not print\n"
                         << expected << "\nin\n"
                         << completed.output;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Manual, TheoryPage,
                         ::testing::Values("theory", "papers/invasion", "papers/harrison",
                                           "papers/gompertz"),
                         [](const auto& page) {
                           return page.param.substr(page.param.find('/') + 1);
                         });

}  // namespace
}  // namespace shoal::testing
