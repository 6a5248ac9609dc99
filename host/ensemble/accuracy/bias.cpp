#include "host/ensemble/accuracy/bias.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "analysis/intervals.hpp"
#include "host/model/limits.hpp"

namespace shoal {
namespace {

constexpr double kFalseAlarmRate = 1e-3;
constexpr double kHarmlessShare = 1e-4;

constexpr std::uint64_t kFewestPaths = 128;
/// A pilot's path takes three times the steps of the run's, so this keeps its cost within 5%.
constexpr std::uint64_t kPathsPerPilotPath = 60;

/// Models with few steps can afford more paths.
std::uint64_t pilot_paths(const Pilot& pilot, const Experiment& experiment) {
  constexpr std::uint64_t kPathSteps = std::uint64_t{1} << 25;
  constexpr std::uint64_t kMostPaths = 16384;
  const std::uint64_t wanted =
      std::clamp(kPathSteps / experiment.schedule.steps, kFewestPaths, kMostPaths);
  return std::bit_floor(
      std::min({wanted, pilot.most_paths(experiment), experiment.paths / kPathsPerPilotPath}));
}

void warn_of_bias(const Comparison& comparison, Result& result) {
  const auto excess = find_excess(comparison, result.run.paths, 2);
  if (!excess) return;
  const Comparison::Quantity& quantity = *excess->quantity;
  result.warnings.push_back(fmt::format(
      "The step biases the {} of '{}' at t = {} by about {:+.2g}, against a sampling error of "
      "{:.2g}. Use --dt {}{}.",
      name_of(quantity.statistic), excerpt(quantity.name), comparison.time[excess->time],
      quantity.at[excess->time].bias, excess->sampling_error, excess->advised_step,
      result.run.engine.precision == Precision::kSingle
          ? "; if the bias stays, it is from rounding, so use --precision double"
          : ""));
}

void warn_of_skipped_seasons(Pilot& pilot, const Experiment& experiment, Result& result) {
  constexpr double kUnresolved = 0.7;
  const double step = experiment.schedule.longest_step;
  if (pilot.forcing().roughness(experiment, step / 2) > kUnresolved)
    result.warnings.push_back(fmt::format(
        "A coefficient changes with time faster than steps of {:.3g} can follow, by more than an "
        "estimate of the bias can show. Use --dt {}.",
        step, pilot.forcing().resolving_step(experiment, step, step / 1e6)));
}

}  // namespace

std::optional<Excess> find_excess(const Comparison& comparison, std::uint64_t paths,
                                  double errors) {
  const double doubt = two_sided_normal_bound(
      kFalseAlarmRate / static_cast<double>(comparison.quantities.size() * comparison.time.size()));
  std::optional<Excess> worst;
  double smallest_share = 1;
  for (const Comparison::Quantity& quantity : comparison.quantities) {
    // Its largest size, since a series may pass through 0.
    double size = 0;
    for (const Contrast& contrast : quantity.at) size = std::max(size, contrast.size);
    for (std::size_t time = 0; time < quantity.at.size(); ++time) {
      const Contrast& contrast = quantity.at[time];
      const double sampling_error = contrast.spread / std::sqrt(static_cast<double>(paths));
      const double harmless = std::max(errors * sampling_error, kHarmlessShare * size);
      if (!(std::abs(contrast.bias) - doubt * contrast.error > harmless)) continue;
      const double share = std::pow(harmless / 2 / std::abs(contrast.bias), 1 / quantity.order);
      if (share >= smallest_share) continue;
      smallest_share = share;
      // A bias far beyond the asymptotic range says little about the step that would do.
      worst = {&quantity, time, sampling_error,
               round_step_down(comparison.step * std::clamp(share, 1e-3, 0.5))};
    }
  }
  return worst;
}

void estimate_bias(Pilot& pilot, std::span<const Experiment> experiments,
                   std::span<Result> results) {
  const bool exact = pilot.is_exact();
  std::map<std::uint64_t, std::vector<std::size_t>> by_size;
  for (std::size_t i = 0; i < experiments.size(); ++i) {
    warn_of_skipped_seasons(pilot, experiments[i], results[i]);
    std::string& skipped = results[i].bias.skipped;
    if (exact) {
      skipped = "this model is simulated exactly at any dt";
    } else if (experiments[i].paths < kFewestPaths * kPathsPerPilotPath) {
      skipped = fmt::format("it would cost over 5% of a run of fewer than {} paths",
                            kFewestPaths * kPathsPerPilotPath);
    } else if (results[i].all_failed() || experiments[i].schedule.steps > limits::kSteps / 2) {
      skipped = "the run cannot be repeated at half the step";
    } else {
      by_size[pilot_paths(pilot, experiments[i])].push_back(i);
    }
  }
  for (const auto& [paths, members] : by_size) {
    std::vector<Experiment> group;
    for (const std::size_t i : members) group.push_back(experiments[i]);
    try {
      for (std::size_t k = 0; const Comparison& comparison : pilot.compare(group, paths)) {
        Result& result = results[members[k++]];
        result.bias = comparison.bias();
        warn_of_bias(comparison, result);
      }
    } catch (const OutOfMemory&) {
      for (const std::size_t i : members)
        results[i].bias.skipped = "the GPU had no memory left for it";
    }
  }
}

}  // namespace shoal
