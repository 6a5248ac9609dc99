#include "host/output/output_folder.hpp"

#include <fmt/format.h>

#include <system_error>

#include "host/model/place.hpp"
#include "host/options/spelling.hpp"
#include "host/output/seal.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

/// A file cannot replace a folder. Failing on that halfway through commit() would leave a mix of
/// old and new files, so it is checked first.
void require_replaceable(const fs::path& file) {
  if (fs::is_directory(fs::symlink_status(file)))
    throw std::system_error(std::make_error_code(std::errc::is_a_directory),
                            "cannot write " + file.string());
}

}  // namespace

OutputFolder::OutputFolder(fs::path path) : path_(std::move(path)) {
  try {
    for (fs::path missing = path_; !missing.empty() && !fs::exists(fs::symlink_status(missing));
         missing = missing.parent_path())
      created_.push_back(missing);
    fs::create_directories(path_);
    PendingFile probe(path_ / "probe");
    probe.stream() << '\n';
    probe.finish();
  } catch (const std::system_error& error) {
    remove_empty_folders();
    refuse(error.code().message());
  }
}

OutputFolder::~OutputFolder() {
  files_.clear();
  remove_empty_folders();
}

void OutputFolder::refuse(const std::string& reason) const {
  Place::of(option("out"), path_)
      .refuse("cannot write there: " + reason,
              "Name a folder that you may write to, on a disk with room.");
}

void OutputFolder::require_room(double bytes) const {
  std::error_code unknown;
  const fs::space_info space = fs::space(path_, unknown);
  // Some network file systems report no size at all.
  if (unknown || space.capacity == 0 || static_cast<double>(space.free) >= bytes) return;
  refuse(fmt::format("the result needs over {:.1f} MB, and the disk has {:.1f} MB free",
                     bytes / 1e6, static_cast<double>(space.free) / 1e6));
}

std::ostream& OutputFolder::open(const std::string& name) {
  // Another command that failed may have taken the empty folder away.
  fs::create_directories(path_);
  require_replaceable(path_ / name);
  return files_.emplace_back(path_ / name).stream();
}

void OutputFolder::add_sealed(const std::string& name, std::string markup) {
  sealed_[name] = sealed(name, std::move(markup));
}

void OutputFolder::check() const {
  for (const PendingFile& file : files_) file.check();
}

void OutputFolder::commit() {
  for (const auto& [name, content] : sealed_) {
    open(name) << content;
    // Close each file at once: there may be more figures than the limit on open files.
    files_.back().finish();
  }
  for (PendingFile& file : files_) file.finish();
  const auto all_or_none = postpone_abandoning();
  for (PendingFile& file : files_) file.commit();
  files_.clear();
  remove_stale_files();
}

void OutputFolder::remove_empty_folders() const {
  std::error_code ignored;
  for (const fs::path& folder : created_)
    if (fs::is_directory(folder, ignored)) fs::remove(folder, ignored);
}

void OutputFolder::remove_stale_files() const {
  for (const fs::directory_entry& entry :
       fs::directory_iterator(path_, fs::directory_options::skip_permission_denied))
    if (!sealed_.contains(entry.path().filename()) && has_intact_seal(entry.path()))
      fs::remove(entry.path());
}

}  // namespace shoal
