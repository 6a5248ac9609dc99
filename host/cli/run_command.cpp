#include <algorithm>
#include <iostream>
#include <utility>

#include "host/cli/progress_bar.hpp"
#include "host/cli/save_report.hpp"
#include "host/cli/shared_flags.hpp"
#include "host/ensemble/simulator.hpp"
#include "host/model/reader.hpp"
#include "host/output/csv.hpp"
#include "host/output/result_size.hpp"
#include "host/output/run_report.hpp"
#include "host/report/run_page.hpp"
#include "host/theory/linearized.hpp"

namespace shoal::cli {
namespace {

/// Paths that were kept for the figures alone belong in no other output.
void drop_paths_after(std::size_t count, Result& result) {
  for (SeriesResult& series : result.series)
    series.samples.resize(std::min(series.samples.size(), count));
}

ExitCode run(const Arguments& arguments) {
  ProgressBar bar(arguments);
  RunOptions options = run_options(arguments, &bar);
  if (!arguments.has("--quiet"))
    options.announce = [](const std::string& plan) { std::cerr << "note: " << plan << '\n'; };
  Model model = load_model(arguments.model);
  if (arguments.has("--linearized")) model = linearized(model, std::exchange(options.set, {}));
  const std::uint64_t reported_paths = options.keep;
  if (arguments.has("--out")) options.keep = std::max(options.keep, report::kPathsForFigures);
  Simulator simulator(std::move(model), std::move(options));
  // Bad input is refused before a folder is made for its result.
  const Experiment experiment = simulator.plan();
  Destination destination(arguments);
  OutputFolder* folder = destination.folder();
  if (folder)
    folder->require_room(least_result_bytes(simulator.model(), experiment, reported_paths));

  Result result = simulator.run();
  destination.note(result.run.backend_note);
  if (folder) {
    save_report(report::run_page(simulator.model(), experiment, result), arguments, *folder);
    drop_paths_after(reported_paths, result);
    CsvTables(*folder).append(result);
  }
  destination.deliver([&] { return run_document(simulator.model(), result); },
                      run_report(simulator.model(), result));
  for (const std::string& note : result.notes) destination.note(note);
  Destination::warn(result.warnings);
  return kDone;
}

}  // namespace

Command run_command() {
  const Flag linearize{"--linearized", "", "Simulate the linearised deviations from equilibrium"};
  return {"run", "Simulate one ensemble", with_shared_flags({kKeepFlag, linearize}), run};
}

}  // namespace shoal::cli
