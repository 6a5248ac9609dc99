#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>

#include "host/model/place.hpp"
#include "host/support/durable_file.hpp"

// A checkpoint is the line "Shoal checkpoint 2", its content as bytes.hpp encodes it, and the
// digest of both. Format 1 has the same layout, but its records have other keys and lack their last
// fields. They are read without conversion; see records.hpp and shared_executor.cpp.

namespace shoal::sharing {

inline constexpr std::uint64_t kFormat = 2;

struct CheckpointContent {
  std::map<std::string, std::string> settings;
  /// The fewest paths that a run must have to use the sums; 0 under a tolerance.
  std::uint64_t paths = 0;
  std::set<std::string>
      fingerprints;  ///< The builds and hardware that did the work; see fingerprint_of.
  /// The records of ledgers, by the digest of their task and experiment.
  std::map<std::string, std::string> records;
};

/// Refuses a file that is no checkpoint, is damaged, or has a later format.
CheckpointContent read_checkpoint(const Place& file);
void write_checkpoint(const DurableFile& file, const CheckpointContent& content);

}  // namespace shoal::sharing
