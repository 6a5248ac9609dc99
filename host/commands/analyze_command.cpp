#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/theory_report.hpp"
#include "host/report/analysis_page.hpp"
#include "host/studies/analyze.hpp"

namespace shoal::commands {
namespace {

bool run_analysis(const Model& model, const Arguments& arguments, const Audience& audience) {
  refuse_accuracy_flags(arguments);
  refuse_sharing_flags(arguments);
  RunOptions options = run_options(arguments, audience.progress);
  // Bad values are refused before a folder is made for their result.
  const Values values = resolve_values(model, options.set);
  Destination destination(arguments, audience);

  Json document = analyze(model, options);
  document["model"] = model_json(model);
  if (OutputFolder* folder = destination.folder())
    write_course_csv(folder->open("course.csv"), document);
  destination.add_page([=] { return report::analysis_page(model, values, document); });
  destination.deliver([&] { return document; }, analysis_report(model, document));
  destination.warn(document["warnings"].get<std::vector<std::string>>());
  return true;
}

}  // namespace

ModelCommand analyze_command() {
  return {"analyze", "Theory: growth indices, equilibria, moment stability, covariance",
          with_shared_flags(), run_analysis};
}

}  // namespace shoal::commands
