#pragma once

#include <memory>

#include "host/backends/engine.hpp"
#include "host/codegen/program.hpp"
#include "host/support/thread_pool.hpp"

namespace shoal {

/// Compiles the kernels for this processor's vectors, or throws BackendUnavailable.
std::unique_ptr<Engine> make_cpu_engine(const Program& program, const ThreadPool& thread_pool);

}  // namespace shoal
