#include "host/support/durable_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <thread>

#include "host/support/stopwatch.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kAsTheUmaskAllows = 0666;

void require(bool succeeded, const fs::path& path) {
  if (!succeeded)
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
}

bool write_all(const Descriptor& file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

/// Retries briefly, in case the lock's owner has been told to stop and is still saving.
bool take_lock(const Descriptor& file) {
  constexpr double kPatienceSeconds = 2;
  for (const Stopwatch stopwatch;; std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
    // Some cluster file systems have no locks, which is no reason to refuse them.
    if (flock(file.number(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return true;
    if (stopwatch.seconds() > kPatienceSeconds) return false;
  }
}

bool has_a_name(const Descriptor& file) {
  struct stat status{};
  return fstat(file.number(), &status) == 0 && status.st_nlink > 0;
}

}  // namespace

// Links are resolved, since a rename would replace the link and not what it leads to.
DurableFile::DurableFile(const fs::path& path) : path_(fs::weakly_canonical(fs::absolute(path))) {
  std::error_code shows_below;
  fs::create_directories(path_.parent_path(), shows_below);
  // Retry if the previous owner removed the lock file between our opening and locking it.
  do {
    lock_.emplace(
        open(beside("lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, kAsTheUmaskAllows));
    require(lock_->number() >= 0, path_);
    require(take_lock(*lock_), path_);
  } while (!has_a_name(*lock_));
  unlink(beside("draft").c_str());
  remove_lock_.emplace([lock = beside("lock")] { unlink(lock.c_str()); });
}

fs::path DurableFile::beside(std::string_view suffix) const {
  return path_.parent_path() / fmt::format(".{}.{}", path_.filename().string(), suffix);
}

// The draft has a fixed name, so that the drafts of killed processes do not pile up.
void DurableFile::replace(std::span<const std::string_view> parts) const {
  const fs::path draft = beside("draft");
  const Cleanup remove_draft([&] { unlink(draft.c_str()); });
  const Descriptor file(
      open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kAsTheUmaskAllows));
  require(file.number() >= 0, path_);
  for (const std::string_view part : parts) require(write_all(file, part), path_);
  require(fsync(file.number()) == 0 && rename(draft.c_str(), path_.c_str()) == 0, path_);
  // Errors are ignored: if the folder cannot be synced, a power cut at worst brings back the
  // previous version, which is complete.
  const Descriptor folder(open(path_.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  fsync(folder.number());
}

}  // namespace shoal
