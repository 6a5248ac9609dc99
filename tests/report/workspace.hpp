#pragma once

#include <gmock/gmock.h>

#include <set>
#include <string>

#include "tests/theory/terminal.hpp"

namespace shoal::testing {

/// Names, text and values that a figure finds hard: markup, a control character, a constant, values
/// from 1e-300 to 1e300, and ones that are infinite or not numbers.
inline constexpr const char* kAwkwardModel = R"toml(
title = "</title><script>document.title = 1</script> \u0007 & 鱼"  # </pre><img src=x>
parameters = { time = 1, status = 1 }
populations = { x = 1e-300, X = 1e300 }
variables.constant = 2
equations = { dx = "13.8*x*dt", dX = "-13.8*X*dt", dconstant = "0*dt" }
[observe]
undefined = "sqrt(-1 - t)"
gaps = "sqrt(sin(t/5))"
infinite = "time*status/(t - 50)"
huge = "1.7e308*cos(t)"
narrow = "1 + t*1e-10"
a_name_that_goes_on_for_far_longer_than_any_axis_of_any_figure_is_long_or_wide = "t"
[extinction]
never = "constant < 0"
[run]
t_end = 100
precision = "double"
)toml";

/// A terminal with `logistic.toml`, whose growth index is r - s^2/2 + ln(1 - take), and
/// `awkward.toml`.
class Workspace : public ::testing::Test {
 protected:
  Workspace() {
    write_file(folder() / "awkward.toml", kAwkwardModel);
    write_file(folder() / "logistic.toml", R"toml(
      parameters = { r = 1, s = 0.5, take = 0 }
      populations.n = 1
      noise.B = { kind = "wiener" }
      equations.dn = "n*(r - n)*dt + s*n*dB"
      impulse = [{ every = 1, set.n = "n*(1 - take)" }]
      extinction.gone = "n < 0.1"
      run = { t_end = 4, dt = 0.1, save_every = 0.5, paths = 40 })toml");
  }

  const std::filesystem::path& folder() const { return terminal_.folder(); }
  Completed run(const std::string& command) const { return terminal_.run(command); }

  /// What a command prints. It must succeed.
  std::string output_of(const std::string& command) const {
    const Completed completed = run(command);
    EXPECT_EQ(completed.status, 0) << command << '\n' << completed.output;
    return completed.output;
  }

  /// Runs a command with --out, and returns the page. The reference needs no time to compile.
  std::string report_of(const std::string& command) const {
    output_of("shoal " + command + " --backend reference --out out");
    return file("out/report.html");
  }

  std::string file(const std::string& path) const { return read_file(folder() / path); }

  std::set<std::string> figures() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder() / "out"))
      if (entry.path().extension() == ".svg") names.insert(entry.path().stem());
    return names;
  }

 private:
  Terminal terminal_;
};

}  // namespace shoal::testing
