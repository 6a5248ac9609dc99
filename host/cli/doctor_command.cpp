#include "host/cli/command.hpp"
#include "host/commands/destination.hpp"
#include "host/output/documents.hpp"
#include "host/output/machine_output.hpp"

namespace shoal::cli {
namespace {

ExitCode examine(const std::string& /*operand*/, const commands::Request& request,
                 const commands::Audience& audience) {
  const Diagnosis diagnosis = diagnose_machine();
  commands::Destination(request, audience)
      .deliver([&] { return diagnosis_document(diagnosis); }, diagnosis_report(diagnosis));
  return diagnosis.is_healthy() ? kDone : kFailed;
}

}  // namespace

Command doctor_command() {
  return {options::kDoctor, "Show what this machine has, and test each backend", examine};
}

}  // namespace shoal::cli
