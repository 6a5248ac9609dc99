#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/run_options.hpp"
#include "host/output/documents.hpp"
#include "host/output/validation_output.hpp"
#include "host/report/validation_page.hpp"

namespace shoal::commands {

bool perform_validate(const Model& model, const Request& request, const Audience& audience) {
  const RunOptions options = run_options(request, audience);
  // Bad settings are refused before a folder is made for their result.
  const Values values = PilotedSimulator(model, options).plan().values;
  Destination destination(request, audience);

  const Validation validation = validate(model, options);
  destination.note(validation.run.backend_note);
  destination.add_page([=] { return report::validation_page(model, values, validation); });
  destination.deliver([&] { return validation_document(model, validation); },
                      validation_report(model, validation));
  return validation.passed();
}

}  // namespace shoal::commands
