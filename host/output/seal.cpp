#include "host/output/seal.hpp"

#include <fmt/format.h>

#include <cstdint>
#include <system_error>

#include "host/support/files.hpp"

namespace shoal {
namespace {

/// Larger files are not read. The limit is far above any report, and skips a user's huge drawing.
constexpr std::uintmax_t kLargestSealed = std::uintmax_t{64} << 20;

/// The hash is FNV-1a. Later releases must keep it, to recognise the files of earlier ones.
std::string seal_of(std::string_view name, std::string_view markup) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const std::string_view part : {name, markup})
    for (const char byte : part) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return fmt::format("<!-- Shoal {:016x} -->\n", hash);
}

}  // namespace

std::string sealed(std::string_view name, std::string markup) {
  markup += seal_of(name, markup);
  return markup;
}

bool has_intact_seal(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  if (file.extension() != ".svg" && file.extension() != ".html") return false;
  try {
    if (!fs::is_regular_file(fs::symlink_status(file)) || fs::file_size(file) > kLargestSealed)
      return false;
    const std::string content = read_file(file);
    const std::string_view markup = std::string_view(content).substr(0, content.rfind("<!--"));
    return content.substr(markup.size()) == seal_of(file.filename().string(), markup);
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace shoal
