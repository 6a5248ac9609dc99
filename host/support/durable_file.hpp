#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string_view>

#include "host/support/cleanup.hpp"
#include "host/support/process.hpp"

namespace shoal {

/// A file that one process replaces repeatedly. After a crash or a power cut it holds some complete
/// version. Failures are thrown as std::system_error.
class DurableFile {
 public:
  /// Fails with EWOULDBLOCK if another process has the same path open as a DurableFile.
  explicit DurableFile(const std::filesystem::path& path);

  void replace(std::span<const std::string_view> parts) const;

 private:
  std::filesystem::path beside(std::string_view suffix) const;

  std::filesystem::path path_;
  std::optional<Descriptor> lock_;
  std::optional<Cleanup> remove_lock_;
};

}  // namespace shoal
