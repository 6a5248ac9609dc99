#pragma once

#include <filesystem>
#include <list>
#include <ostream>
#include <string>

#include "host/support/files.hpp"

namespace shoal {

/// The files of `--out`. They replace earlier ones only after all have been written whole.
class OutputFolder {
 public:
  /// Creates the folder and tries writing there, so that a bad path costs no simulation.
  explicit OutputFolder(std::filesystem::path path);

  std::ostream& open(const std::string& name);
  /// Throws std::system_error if a write has failed, as on a full disk.
  void check() const;
  void commit();

 private:
  std::filesystem::path path_;
  std::list<PendingFile> files_;
};

}  // namespace shoal
