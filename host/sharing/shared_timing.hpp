#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace shoal::sharing {

/// How a command's work was spread over workers and a checkpoint.
struct SharedTiming {
  struct OfCheckpoint {
    double seconds = 0;  ///< The time spent on saving.
    std::uint64_t resumed_paths = 0;
  };

  std::vector<std::string> hardware;  ///< Each worker's hardware.
  std::vector<std::uint64_t> jobs;    ///< How many jobs each worker did.
  std::uint64_t message_bytes = 0;
  std::optional<OfCheckpoint> checkpoint;
};

}  // namespace shoal::sharing
