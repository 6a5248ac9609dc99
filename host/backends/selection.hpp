#pragma once

#include <memory>
#include <string>

#include "host/backends/device_choice.hpp"
#include "host/backends/engine.hpp"
#include "host/support/thread_pool.hpp"
#include "host/system/system.hpp"

namespace shoal {

struct Selection {
  std::unique_ptr<Engine> engine;
  std::string note;     ///< Why `auto` did not take the GPU.
  std::string warning;  ///< Why it could not even take the CPU's vectors.
};

/// Prepares the system on the chosen backend; `auto` takes the fastest that works. The system and
/// the thread_pool must outlive the engine. A `why_not_cuda` rules out the GPU.
Selection select_engine(BackendChoice choice, const System& system, Precision precision,
                        const ThreadPool& thread_pool, const DeviceChoice& device,
                        const std::string& why_not_cuda = {});

}  // namespace shoal
