#include <fmt/format.h>

#include <filesystem>

#include "host/cli/command.hpp"
#include "host/cli/terminal.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/run_report.hpp"
#include "host/output/text_table.hpp"
#include "host/reader/parser.hpp"
#include "host/reader/reader.hpp"
#include "host/studies/scan.hpp"
#include "host/support/embedded.hpp"
#include "host/support/stopwatch.hpp"

namespace shoal::cli {
namespace {

constexpr std::uint64_t kScanPaths = 1024;
constexpr std::uint64_t kScanSide = 100;

struct Timing {
  std::string workload;
  Engine::Description engine;
  double path_steps = 0;
  double seconds = 0;
};

/// Grows the ensemble until a run lasts long enough, so that any hardware is kept busy.
Timing time_ensemble(const EmbeddedFile& file, const RunOptions& options, double least_seconds) {
  PilotedSimulator simulator(parse_model(file.text, file.name), options);
  Experiment experiment = simulator.plan();
  for (experiment.paths = kCalibrationPaths;; experiment.paths *= 4) {
    const Result result = simulator.run_planned(experiment);
    if (result.simulate_seconds >= least_seconds)
      return {std::filesystem::path(file.name).stem(), result.run.engine,
              static_cast<double>(result.run.paths * result.run.steps), result.simulate_seconds};
  }
}

/// Goes through the grid for as long as asked.
Timing time_scan(RunOptions options, double least_seconds) {
  options.paths = kScanPaths;
  options.final_only = true;
  PilotedSimulator simulator(parse_model(benchmark_models().front().text), options);
  const auto axis = [](const char* name, const char* range) {
    return Axis{name, parse_axis_values({.text = fmt::format("{}:{}", range, kScanSide)})};
  };
  Scan scan(simulator, Grid(simulator.model(), {axis("cull", "0:0.3"), axis("noise", "0.01:0.2")}));
  Timing timing{"scan", simulator.engine().description()};
  const Stopwatch stopwatch;
  for (std::vector<ScanPoint> points;
       timing.seconds < least_seconds && !(points = scan.next()).empty();) {
    for (const ScanPoint& point : points)
      timing.path_steps += static_cast<double>(kScanPaths * point.result->run.steps);
    timing.seconds = stopwatch.seconds();
  }
  return timing;
}

void time_backend(RunOptions options, double least_seconds, std::vector<Timing>& timings) {
  const std::vector precisions = options.precision
                                     ? std::vector{*options.precision}
                                     : std::vector{Precision::kSingle, Precision::kDouble};
  for (const Precision precision : precisions) {
    options.precision = precision;
    for (const EmbeddedFile& file : benchmark_models())
      timings.push_back(time_ensemble(file, options, least_seconds));
    timings.push_back(time_scan(options, least_seconds));
    if (options.backend == BackendChoice::kReference) return;
  }
}

ExitCode bench(const Arguments& arguments) {
  RunOptions options = commands::run_options(arguments);
  options.pilot = false;
  const auto seconds = arguments.one("--seconds");
  const double least_seconds =
      seconds ? checked(parse_number(*seconds), Requirement::Range::kPositive, *seconds) : 0.5;
  commands::Destination destination(arguments, terminal(arguments));
  destination.note("Compiling and timing takes a minute or two; keep the machine idle.");

  std::vector<Timing> timings;
  if (options.backend == BackendChoice::kAuto) {
    try {
      options.backend = BackendChoice::kCuda;
      time_backend(options, least_seconds, timings);
    } catch (const BackendUnavailable& error) {
      destination.note(error.what());
    }
    options.backend = BackendChoice::kCpu;
  }
  time_backend(options, least_seconds, timings);

  const std::string scheme = name_of(options.scheme.value_or(Scheme::kHeun));
  TextTable table({"backend", "workload", fmt::format("million {} path-steps a second", scheme)},
                  2);
  Json rows = Json::array();
  for (const auto& [workload, engine, path_steps, elapsed] : timings) {
    table.add(
        {engine_summary(engine), workload, fmt::format("{:.1f}", path_steps / elapsed / 1e6)});
    rows.push_back({{"workload", workload},
                    {"backend", name_of(engine.backend)},
                    {"hardware", engine.hardware},
                    {"precision", name_of(engine.precision)},
                    {"scheme", scheme},
                    {"path_steps", path_steps},
                    {"simulate_s", elapsed},
                    {"path_steps_per_s", path_steps / elapsed}});
  }
  destination.deliver([&] { return Json{{"format", kJsonFormat}, {"rows", rows}}; }, table.text());
  return kDone;
}

}  // namespace

Command bench_command() {
  std::vector<Flag> flags = commands::shared_flags_named(
      {"--backend", "--precision", "--scheme", "--threads", "--json", "--quiet"});
  flags.push_back({"--seconds", "S", "The least length of each timed run; 0.5 by default"});
  return {"bench", "Time standard workloads on this machine's GPU and CPU", flags, bench, false};
}

}  // namespace shoal::cli
