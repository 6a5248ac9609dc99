#include "host/studies/bench.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "host/reader/reader.hpp"
#include "host/studies/scan.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

/// Grows the ensemble until a run lasts long enough, so that any hardware is kept busy.
WorkloadTiming time_ensemble(const EmbeddedFile& file, const RunOptions& options,
                             double least_seconds) {
  PilotedSimulator simulator(parse_model(file.text, file.name), options);
  Experiment experiment = simulator.plan();
  // Compiling before the work is known gives the kernel of long runs.
  simulator.engine();
  for (experiment.paths = kCalibrationPaths;; experiment.paths *= 4) {
    const Result result = simulator.run_planned(experiment);
    if (result.simulate_seconds >= least_seconds)
      return {std::filesystem::path(file.name).stem(), result.run.engine, result.run.scheme,
              static_cast<double>(result.run.paths * result.run.steps), result.simulate_seconds};
  }
}

/// Goes through the grid for as long as asked.
WorkloadTiming time_scan(const EmbeddedFile& file, RunOptions options, double least_seconds) {
  constexpr std::uint64_t kPaths = 1024;
  constexpr std::uint64_t kSide = 100;
  options.paths = kPaths;
  options.final_only = true;
  PilotedSimulator simulator(parse_model(file.text), options);
  const auto axis = [&](const char* name, const char* range) {
    return Axis{name, parse_axis_values({.text = fmt::format("{}:{}", range, kSide)})};
  };
  Scan scan(simulator, Grid(simulator.model(), {axis("cull", "0:0.3"), axis("noise", "0.01:0.2")}));
  WorkloadTiming timing{"scan", simulator.engine().description(), simulator.system().scheme};
  const Stopwatch stopwatch;
  for (std::vector<ScanPoint> points;
       timing.seconds < least_seconds && !(points = scan.next()).empty();) {
    for (const ScanPoint& point : points)
      timing.path_steps += static_cast<double>(kPaths * point.result->run.steps);
    timing.seconds = stopwatch.seconds();
  }
  return timing;
}

}  // namespace

std::vector<WorkloadTiming> time_workloads(std::span<const EmbeddedFile> models, RunOptions options,
                                           double least_seconds) {
  options.pilot = false;
  const std::vector precisions = options.precision
                                     ? std::vector{*options.precision}
                                     : std::vector{Precision::kSingle, Precision::kDouble};
  std::vector<WorkloadTiming> timings;
  for (const Precision precision : precisions) {
    options.precision = precision;
    for (const EmbeddedFile& file : models)
      timings.push_back(time_ensemble(file, options, least_seconds));
    timings.push_back(time_scan(models.front(), options, least_seconds));
    // The reference has one precision only.
    if (options.backend == BackendChoice::kReference) break;
  }
  return timings;
}

}  // namespace shoal
