#pragma once

#include <filesystem>
#include <list>
#include <map>
#include <ostream>
#include <string>
#include <vector>

#include "host/support/files.hpp"

namespace shoal {

/// The files of a result. They replace earlier ones only after all have been written whole.
class OutputFolder {
 public:
  /// Creates the folder and tries writing there, so that a bad path costs no simulation.
  explicit OutputFolder(std::filesystem::path path);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  /// Removes the folders that it created, if they have stayed empty.
  ~OutputFolder();

  /// Refuses the folder if its disk has fewer than `bytes` free.
  void require_room(double bytes) const;

  std::ostream& open(const std::string& name);
  /// Adds an HTML or SVG file with a seal (see seal.hpp). A later result in this folder removes the
  /// file, unless the user has changed it.
  void add_sealed(const std::string& name, std::string markup);

  /// Throws std::system_error if a write has failed, as on a full disk.
  void check() const;
  /// Puts the files in place, and removes the sealed files of earlier results.
  void commit();

 private:
  [[noreturn]] void refuse(const std::string& reason) const;
  void remove_empty_folders() const;
  void remove_stale_files() const;

  std::filesystem::path path_;
  std::vector<std::filesystem::path> created_;  ///< The deepest first.
  std::list<PendingFile> files_;
  std::map<std::string, std::string> sealed_;
};

}  // namespace shoal
