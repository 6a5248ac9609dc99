#include <utility>

#include "host/cli/progress_bar.hpp"
#include "host/cli/shared_flags.hpp"
#include "host/ensemble/simulator.hpp"
#include "host/model/reader.hpp"
#include "host/output/csv.hpp"
#include "host/output/run_report.hpp"
#include "host/theory/linearized.hpp"

namespace shoal::cli {
namespace {

ExitCode run(const Arguments& arguments) {
  ProgressBar bar(arguments);
  RunOptions options = run_options(arguments);
  options.progress = bar.listener();
  Model model = load_model(arguments.model);
  if (arguments.has("--linearized")) model = linearized(model, std::exchange(options.set, {}));
  Simulator simulator(std::move(model), std::move(options));
  // Bad input is refused before a folder is made for its result.
  simulator.plan();
  Destination destination(arguments);

  const Result result = simulator.run();
  destination.note(result.run.backend_note);
  if (OutputFolder* folder = destination.folder()) CsvTables(*folder).append(result);
  destination.deliver([&] { return run_document(simulator.model(), result); },
                      run_report(simulator.model(), result));
  Destination::warn(result.warnings);
  return kDone;
}

}  // namespace

Command run_command() {
  const Flag linearize{"--linearized", "", "Simulate the linearised deviations from equilibrium"};
  return {"run", "Simulate one ensemble", with_shared_flags({kKeepFlag, linearize}), run};
}

}  // namespace shoal::cli
