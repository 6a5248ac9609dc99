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
  std::string note;     ///< Why `auto` did not choose the GPU.
  std::string warning;  ///< Why `auto` could not use the cpu backend either.
};

/// Prepares the system on the chosen backend; `auto` takes the fastest that works. The system and
/// the thread pool must outlive the engine. A non-empty `why_not_cuda` rules out the GPU. For
/// `is_brief`, see Program.
Selection select_engine(BackendChoice choice, const System& system, Precision precision,
                        const ThreadPool& thread_pool, const DeviceChoice& device,
                        const std::string& why_not_cuda = {}, bool is_brief = false);

}  // namespace shoal
