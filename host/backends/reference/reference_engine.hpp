#pragma once

#include <memory>

#include "host/backends/engine.hpp"
#include "host/support/thread_pool.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// The scalar interpreter. It needs no compiler and always works in double precision.
std::unique_ptr<Engine> make_reference_engine(const System& system, const ThreadPool& thread_pool);

}  // namespace shoal
