#include "host/ensemble/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/expression/rewrite.hpp"

namespace shoal {
namespace {

using Warnings = std::vector<std::string>;

void warn_of_fast_noise(const System& system, const Experiment& experiment, Warnings& warnings) {
  for (std::size_t i = 0; i < system.noises.size(); ++i) {
    const ColouredNoise& noise = system.noises[i];
    const double advised = experiment.values(noise.tau) / 4;
    if (system.cuts_steps(i) || experiment.schedule.longest_step <= advised * (1 + 1e-9)) continue;
    const bool sampled =
        system.pointwise[i] || std::ranges::any_of(system.accumulators, [&](const Accumulator& a) {
          return depends_on(a.argument, Expr::symbol(Kind::kNoise, i));
        });
    if (sampled)
      warnings.push_back(
          fmt::format("The noise '{}' does not enter linearly, so it is only sampled at the steps, "
                      "which are too "
                      "long for its tau. Use --dt {:.3g} or less.",
                      noise.name, advised));
  }
}

void warn_of_undefined_observables(const Model& model, const Result& result, Warnings& warnings) {
  if (result.all_failed()) return;
  for (const SeriesResult& series : std::span(result.series).subspan(model.states.size())) {
    const auto first =
        std::ranges::find_if(series.mean, [](double mean) { return !std::isfinite(mean); });
    if (first != series.mean.end())
      warnings.push_back(fmt::format(
          "'{}' is not finite on some paths, first at t = {}; its moments are undefined there.",
          series.name, result.time[first - series.mean.begin()]));
  }
}

void warn_of_large_counts(const System& system, const Result& result, Warnings& warnings) {
  constexpr double kLargestWhole = 1 << 24;
  for (std::size_t i = 0; i < system.coordinates.size(); ++i)
    if (system.coordinates[i].truncated &&
        std::ranges::any_of(result.series[i].max, [](double x) { return x > kLargestWhole; }))
      warnings.push_back(
          fmt::format("'{}' passes 2^24, beyond which single precision cannot tell whole numbers "
                      "apart in rates "
                      "and conditions. If single individuals matter, use --precision double.",
                      result.series[i].name));
}

}  // namespace

std::string describe_failure(const Model& model, const Experiment& experiment,
                             const kernels::Health& health, Precision precision) {
  return fmt::format(
      "'{}' stopped being finite at t = {:.6g} on path {}. Look for a division by zero, the root "
      "or "
      "logarithm of a negative number, or growth without bound; or try a smaller --dt{}.",
      model.states[static_cast<std::size_t>(health.failed_state)].name,
      experiment.timeline.start + health.failed_at, health.path,
      precision == Precision::kSingle ? " or --precision double" : "");
}

Warnings list_warnings(const Model& model, const System& system, const Experiment& experiment,
                       const Result& result, Precision precision) {
  Warnings warnings;
  if (result.failed_paths > 0)
    warnings.push_back(
        fmt::format("{} of {} paths failed and are left out from then on. For one, {}",
                    result.failed_paths, experiment.paths, result.failure));
  if (result.clipped_impulses > 0)
    warnings.push_back(
        fmt::format("An impulse would have made a population negative {} times over all paths; it "
                    "was left at 0.",
                    result.clipped_impulses));
  warn_of_fast_noise(system, experiment, warnings);
  warn_of_undefined_observables(model, result, warnings);
  if (precision == Precision::kSingle) warn_of_large_counts(system, result, warnings);
  return warnings;
}

}  // namespace shoal
