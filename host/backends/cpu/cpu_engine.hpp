#pragma once

#include <memory>

#include "host/backends/engine.hpp"
#include "host/codegen/program.hpp"
#include "host/support/workers.hpp"

namespace shoal {

/// Compiles the kernels for this processor's vectors, or throws BackendUnavailable.
std::unique_ptr<Engine> make_cpu_engine(const Program& program, const Workers& workers);

}  // namespace shoal
