#include "host/cli/progress_bar.hpp"
#include "host/cli/save_report.hpp"
#include "host/cli/shared_flags.hpp"
#include "host/model/reader.hpp"
#include "host/output/theory_report.hpp"
#include "host/report/analysis_page.hpp"
#include "host/theory/analyze.hpp"

namespace shoal::cli {
namespace {

ExitCode run_analysis(const Arguments& arguments) {
  refuse_accuracy_flags(arguments);
  ProgressBar bar(arguments);
  RunOptions options = run_options(arguments, &bar);
  const Model model = load_model(arguments.model);
  // Bad values are refused before a folder is made for their result.
  const Values values = resolve_values(model, options.set);
  Destination destination(arguments);

  Json document = analyze(model, options);
  document["model"] = model_json(model);
  if (OutputFolder* folder = destination.folder()) {
    write_course_csv(folder->open("course.csv"), document);
    save_report(report::analysis_page(model, values, document), arguments, *folder);
  }
  destination.deliver([&] { return document; }, analysis_report(model, document));
  Destination::warn(document["warnings"].get<std::vector<std::string>>());
  return kDone;
}

}  // namespace

Command analyze_command() {
  return {"analyze", "Theory: growth indices, equilibria, moment stability, covariance",
          with_shared_flags(), run_analysis};
}

}  // namespace shoal::cli
