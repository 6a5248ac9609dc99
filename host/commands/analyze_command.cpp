#include <memory>

#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/run_options.hpp"
#include "host/output/documents.hpp"
#include "host/output/theory_report.hpp"
#include "host/report/analysis_page.hpp"

namespace shoal::commands {

bool perform_analyze(const Model& model, const Request& request, const Audience& audience) {
  const RunOptions options = run_options(request, audience);
  // Bad values are refused before a folder is made for their result.
  const Values values = resolve_values(model, options.set);
  Destination destination(request, audience);

  const auto analysis = std::make_shared<const Analysis>(analyze(model, options));
  if (OutputFolder* folder = destination.folder())
    write_course_csv(folder->open("course.csv"), model, analysis->theory);
  destination.add_page([=] { return report::analysis_page(model, values, *analysis); });
  destination.deliver([&] { return analysis_document(model, *analysis); },
                      analysis_report(model, *analysis));
  destination.warn(analysis->warnings);
  return true;
}

}  // namespace shoal::commands
