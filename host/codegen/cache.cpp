#include "host/codegen/cache.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <optional>
#include <system_error>

#include "host/support/digest.hpp"
#include "host/support/embedded.hpp"
#include "host/support/files.hpp"
#include "host/support/process.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;

/// Cache entries are code that will run, so no other user may be able to write them.
bool is_private(const fs::path& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0 && status.st_uid == geteuid() &&
         (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

/// An entry ends with the digest of its content and its key.
std::optional<std::string> read_entry(const fs::path& path) try {
  if (!is_private(path.parent_path()) || !is_private(path)) return std::nullopt;
  const std::string entry = read_file(path);
  if (entry.size() <= kDigestLength) return std::nullopt;
  std::string content = entry.substr(0, entry.size() - kDigestLength);
  if (!entry.ends_with(digest(content + path.filename().string()))) return std::nullopt;
  return content;
} catch (const std::system_error&) {
  return std::nullopt;
}

bool write_entry(const fs::path& path, const std::string& content) try {
  if (fs::create_directories(path.parent_path()))
    fs::permissions(path.parent_path(), fs::perms::owner_all);
  if (!is_private(path.parent_path())) return false;
  write_file(path, content + digest(content + path.filename().string()));
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  return true;
} catch (const std::system_error&) {
  return false;
}

}  // namespace

fs::path cache_folder() {
  if (std::string own = environment("SHOAL_CACHE"); !own.empty()) return own;
  if (const fs::path shared = environment("XDG_CACHE_HOME"); !shared.empty())
    return shared / "shoal";
  if (const fs::path home = environment("HOME"); !home.empty()) return home / ".cache" / "shoal";
  return {};
}

std::string compile_cached(const Program& program, const std::vector<std::string>& toolchain,
                           const std::function<std::string()>& compile) {
  const fs::path folder = cache_folder();
  if (folder.empty()) return compile();
  std::string key = digest(program.header);
  for (const EmbeddedFile& source : kernel_sources()) key += digest(source.text);
  for (const std::string& part : toolchain) key += digest(part);

  // Entries go in a sub-folder, which Shoal can make private whatever its parent's permissions are.
  const fs::path path = folder / "models" / digest(key);
  if (auto found = read_entry(path)) return *std::move(found);
  std::string content = compile();
  write_entry(path, content);
  return content;
}

}  // namespace shoal
