#include "host/support/files.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <random>
#include <system_error>

namespace shoal {
namespace {

[[noreturn]] void fail(std::string_view action, const std::filesystem::path& path) {
  throw std::system_error(errno != 0 ? errno : EIO, std::generic_category(),
                          fmt::format("cannot {} {}", action, path.string()));
}

void remove_quietly(const std::filesystem::path& path) {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

}  // namespace

std::string read_file(const std::filesystem::path& path, std::size_t most) {
  std::ifstream file(path, std::ios::binary);
  std::string content;
  std::array<char, 1 << 16> buffer{};
  while (file && content.size() < most) {
    file.read(buffer.data(),
              static_cast<std::streamsize>(std::min(buffer.size(), most - content.size())));
    content.append(buffer.data(), file.gcount());
  }
  if (file.bad() || (file.fail() && !file.eof())) fail("read", path);
  return content;
}

// The draft's name is random because processes on several machines may share the folder.
PendingFile::PendingFile(std::filesystem::path destination)
    : destination_(std::move(destination)),
      draft_(destination_.parent_path() /
             fmt::format(".{}.{:08x}", destination_.filename().string(), std::random_device{}())),
      remove_draft_([this] { remove_quietly(draft_); }) {
  const auto lock = postpone_abandoning();
  stream_.open(draft_, std::ios::binary);
  check();
}

void PendingFile::check() const {
  if (!stream_) fail("write", destination_);
}

void PendingFile::finish() {
  if (stream_.is_open()) stream_.close();
  check();
}

void PendingFile::commit() {
  finish();
  std::filesystem::rename(draft_, destination_);
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "shoal-XXXXXX";
  const auto lock = postpone_abandoning();
  if (mkdtemp(pattern.data()) == nullptr) fail("create", pattern);
  path_ = pattern;
  remove_.emplace([this] { remove_quietly(path_); });
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  PendingFile file(path);
  file.stream() << content;
  file.commit();
}

}  // namespace shoal
