#include "host/studies/validation/self_test.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "host/ensemble/piloted_simulator.hpp"
#include "host/reader/reader.hpp"

namespace shoal {
namespace {

/// ln x is a standard Brownian motion until an impulse doubles x at the very end.
constexpr const char* kModel = R"toml(
  populations.x = 1
  noise.B.kind = "wiener"
  equations.dx = "x/2*dt + x*dB"
  impulse = [{ at = [1], set.x = "2*x" }]
  observe.u = "ln(x)"
  extinction.low = "ln(x) <= -1"
  run = { t_end = 1, dt = 0.02, save_every = 1, record = "after", paths = 2048 })toml";

/// Names an estimate that is more than five standard errors from the truth.
std::string find_error(const Result& result) {
  const double reached = std::erfc(1 / std::numbers::sqrt2);
  struct Known {
    const char* what;
    double found;
    double truth;
    double deviation;
  };
  for (const auto& [what, found, truth, deviation] :
       {Known{"a mean", result.series[1].mean.back(), std::numbers::ln2, 1},
        Known{"a variance", result.series[1].variance.back(), 1, std::numbers::sqrt2},
        Known{"an extinction probability", result.extinction[0].probability.back(), reached,
              std::sqrt(reached * (1 - reached))}})
    if (!(std::abs(found - truth) <= 5 * deviation / std::sqrt(result.run.paths)))
      return fmt::format("{} came out as {:.6g} instead of {:.6g}", what, found, truth);
  return {};
}

}  // namespace

SelfTest self_test(BackendChoice backend) try {
  // Runs double in size, so all of them take up to four times this.
  constexpr double kLastRunSeconds = 0.25;
  PilotedSimulator simulator(parse_model(kModel), {.backend = backend});
  for (Experiment experiment = simulator.plan();; experiment.paths *= 2) {
    const Result result = simulator.run_planned(experiment);
    if (std::string error = find_error(result); !error.empty())
      return {SelfTest::Outcome::kFailed, std::move(error)};
    if (result.simulate_seconds >= kLastRunSeconds)
      return {SelfTest::Outcome::kPassed,
              fmt::format("{} paths agree with closed forms; {:.2g} path-steps a second on {}",
                          result.run.paths,
                          static_cast<double>(result.run.paths * result.run.steps) /
                              result.simulate_seconds,
                          result.run.engine.hardware)};
  }
} catch (const BackendUnavailable& error) {
  return {SelfTest::Outcome::kUnavailable, error.what()};
} catch (const RunError& error) {
  return {SelfTest::Outcome::kFailed, error.what()};
}

}  // namespace shoal
