#include "host/output/output_folder.hpp"

#include <system_error>

#include "host/model/place.hpp"

namespace shoal {

OutputFolder::OutputFolder(std::filesystem::path path) : path_(std::move(path)) {
  try {
    std::filesystem::create_directories(path_);
    PendingFile probe(path_ / "probe");
    probe.stream() << '\n';
    probe.finish();
  } catch (const std::system_error& error) {
    Place{.key = "--out", .text = path_}.refuse(
        "cannot write there: " + error.code().message(),
        "Name a folder that you may write to, on a disk with room.");
  }
}

std::ostream& OutputFolder::open(const std::string& name) {
  return files_.emplace_back(path_ / name).stream();
}

void OutputFolder::check() const {
  for (const PendingFile& file : files_) file.check();
}

void OutputFolder::commit() {
  for (PendingFile& file : files_) file.finish();
  const auto all_or_none = postpone_abandoning();
  for (PendingFile& file : files_) file.commit();
  files_.clear();
}

}  // namespace shoal
