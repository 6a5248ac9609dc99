#include <algorithm>
#include <memory>
#include <utility>

#include "host/commands/arrangement.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/ensemble/piloted_simulator.hpp"
#include "host/output/csv.hpp"
#include "host/output/result_size.hpp"
#include "host/output/run_report.hpp"
#include "host/report/run_page.hpp"
#include "host/theory/linearized.hpp"

namespace shoal::commands {
namespace {

/// Paths that were kept for the figures alone belong in no other output.
void drop_paths_after(std::size_t count, Result& result) {
  for (SeriesResult& series : result.series)
    series.samples.resize(std::min(series.samples.size(), count));
}

bool run(const Model& model, const Arguments& arguments, const Audience& audience) {
  RunOptions options = run_options(arguments, audience.progress);
  options.announce = audience.note;
  const Overrides given = options.set;
  Model simulated =
      arguments.has("--linearized") ? linearized(model, std::exchange(options.set, {})) : model;
  const std::uint64_t reported_paths = options.keep;
  if (arguments.has("--out")) options.keep = std::max(options.keep, report::kPathsForFigures);
  PilotedSimulator simulator(std::move(simulated), std::move(options));
  // Bad input is refused before a folder is made for its result.
  const Experiment experiment = simulator.plan();
  sharing::Settings settings = sharing::settings_of("run", simulator, experiment);
  if (arguments.has("--linearized"))
    settings["--linearized"] = "given" + (given.empty() ? "" : " with " + to_text(Json(given)));
  if (follow_leader(simulator, settings, arguments)) return true;
  Arrangement arrangement(simulator, experiment, settings, arguments, audience);
  Destination destination(arguments, audience);
  OutputFolder* folder = destination.folder();
  if (folder)
    folder->require_room(least_result_bytes(simulator.model(), experiment, reported_paths));

  destination.warn(simulator.early_warnings(experiment));
  const auto result = std::make_shared<Result>(simulator.run());
  const Json timing = arrangement.finish();
  destination.note(result->run.backend_note);
  destination.add_page([drawn = simulator.model(), experiment, result] {
    return report::run_page(drawn, experiment, *result);
  });
  if (folder) {
    drop_paths_after(reported_paths, *result);
    CsvTables(*folder).append(*result);
  }
  destination.deliver(
      [&] {
        Json document = run_document(simulator.model(), *result);
        document["timing"].update(timing);
        return document;
      },
      run_report(simulator.model(), *result));
  for (const std::string& note : result->notes) destination.note(note);
  destination.warn(result->warnings);
  arrangement.check_saved();
  return true;
}

}  // namespace

ModelCommand run_command() {
  const Flag linearize{"--linearized", "", "Simulate the linearised deviations from equilibrium"};
  return {"run", "Simulate one ensemble", with_shared_flags({kKeepFlag, linearize}), run, true};
}

}  // namespace shoal::commands
