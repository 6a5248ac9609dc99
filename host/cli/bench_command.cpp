#include <algorithm>
#include <iterator>

#include "host/cli/command.hpp"
#include "host/commands/destination.hpp"
#include "host/commands/run_options.hpp"
#include "host/output/documents.hpp"
#include "host/output/machine_output.hpp"

namespace shoal::cli {
namespace {

ExitCode bench(const std::string& /*operand*/, const commands::Request& request,
               const commands::Audience& audience) {
  RunOptions options = commands::run_options(request, {});
  commands::Destination destination(request, audience);
  destination.note("Compiling and timing takes a minute or two; keep the machine idle.");

  std::vector<WorkloadTiming> timings;
  const auto time_backend = [&](BackendChoice backend) {
    options.backend = backend;
    std::ranges::move(
        time_workloads(benchmark_models(), options, request.get<"seconds">().value_or(0.5)),
        std::back_inserter(timings));
  };
  if (options.backend == BackendChoice::kAuto) {
    try {
      time_backend(BackendChoice::kCuda);
    } catch (const BackendUnavailable& error) {
      destination.note(error.what());
    }
    time_backend(BackendChoice::kCpu);
  } else {
    time_backend(options.backend);
  }
  destination.deliver([&] { return bench_document(timings); }, bench_report(timings));
  return kDone;
}

}  // namespace

Command bench_command() {
  return {options::kBench, "Time standard workloads on this machine's GPU and CPU", bench};
}

}  // namespace shoal::cli
