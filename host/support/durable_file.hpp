#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string_view>

#include "host/support/cleanup.hpp"
#include "host/support/process.hpp"

namespace shoal {

/// A file that one process replaces again and again, and that survives a crash or a power cut with
/// the whole of some version. Failures are thrown as std::system_error.
class DurableFile {
 public:
  /// Another process that has the file open this way makes it fail with EWOULDBLOCK.
  explicit DurableFile(const std::filesystem::path& path);

  void replace(std::span<const std::string_view> parts) const;

 private:
  std::filesystem::path beside(std::string_view suffix) const;

  std::filesystem::path path_;
  std::optional<Descriptor> lock_;
  std::optional<Cleanup> remove_lock_;
};

}  // namespace shoal
