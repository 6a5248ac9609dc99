#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/backends/engine.hpp"
#include "host/ensemble/run_options.hpp"
#include "host/support/embedded.hpp"

namespace shoal {

struct WorkloadTiming {
  std::string workload;
  Engine::Description engine;
  Scheme scheme = Scheme::kHeun;
  double path_steps = 0;
  double seconds = 0;
};

/// Times an ensemble of each model, and a scan of the first, on the backend that the options name.
/// Without a precision in the options, it times both.
std::vector<WorkloadTiming> time_workloads(std::span<const EmbeddedFile> models, RunOptions options,
                                           double least_seconds);

}  // namespace shoal
