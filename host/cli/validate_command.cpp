#include "host/cli/progress_bar.hpp"
#include "host/cli/save_report.hpp"
#include "host/cli/shared_flags.hpp"
#include "host/model/reader.hpp"
#include "host/output/validation_output.hpp"
#include "host/report/validation_page.hpp"

namespace shoal::cli {
namespace {

ExitCode run(const Arguments& arguments) {
  refuse_accuracy_flags(arguments);
  ProgressBar bar(arguments);
  const RunOptions options = run_options(arguments, &bar);
  const Model model = load_model(arguments.model);
  // Bad settings are refused before a folder is made for their result.
  const Values values = Simulator(model, options).plan().values;
  Destination destination(arguments);

  const Validation validation = validate(model, options);
  destination.note(validation.run.backend_note);
  if (OutputFolder* folder = destination.folder())
    save_report(report::validation_page(model, values, validation), arguments, *folder);
  destination.deliver([&] { return validation_document(model, validation); },
                      validation_report(model, validation));
  return validation.passed() ? kDone : kFailed;
}

}  // namespace

Command validate_command() {
  return {"validate", "Check a backend against the reference, on this model", with_shared_flags(),
          run};
}

}  // namespace shoal::cli
