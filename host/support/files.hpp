#pragma once

#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

#include "host/support/cleanup.hpp"

// Failures here are thrown as std::system_error.

namespace shoal {

/// The file's content, or its first `most` bytes.
std::string read_file(const std::filesystem::path& path,
                      std::size_t most = std::numeric_limits<std::size_t>::max());

/// A file that is written beside its destination and appears there whole or not at all.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path destination);

  std::ostream& stream() { return stream_; }
  /// Throws if a write has failed.
  void check() const;
  /// Ends writing. Finish all files that belong together before committing any.
  void finish();
  void commit();

 private:
  std::filesystem::path destination_;
  std::filesystem::path draft_;
  Cleanup remove_draft_;
  std::ofstream stream_;
};

/// A private folder that is removed with its content.
class TemporaryFolder {
 public:
  TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  std::optional<Cleanup> remove_;
};

void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace shoal
