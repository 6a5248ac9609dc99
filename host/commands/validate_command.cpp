#include "host/commands/destination.hpp"
#include "host/commands/model_command.hpp"
#include "host/commands/shared_flags.hpp"
#include "host/output/validation_output.hpp"
#include "host/report/validation_page.hpp"

namespace shoal::commands {
namespace {

bool run_validation(const Model& model, const Arguments& arguments, const Audience& audience) {
  refuse_accuracy_flags(arguments);
  refuse_sharing_flags(arguments);
  const RunOptions options = run_options(arguments, audience.progress);
  // Bad settings are refused before a folder is made for their result.
  const Values values = PilotedSimulator(model, options).plan().values;
  Destination destination(arguments, audience);

  const Validation validation = validate(model, options);
  destination.note(validation.run.backend_note);
  destination.add_page([=] { return report::validation_page(model, values, validation); });
  destination.deliver([&] { return validation_document(model, validation); },
                      validation_report(model, validation));
  return validation.passed();
}

}  // namespace

ModelCommand validate_command() {
  return {"validate", "Check a backend against the reference, on this model", with_shared_flags(),
          run_validation};
}

}  // namespace shoal::commands
