#include "host/reader/data/data_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "host/expression/work_limit.hpp"
#include "host/model/limits.hpp"
#include "host/support/files.hpp"
#include "host/support/text.hpp"

namespace shoal {
namespace {

/// A model written on Windows has backslashes between its folders.
std::filesystem::path locate(const std::string& written, const std::filesystem::path& folder) {
  std::error_code ignored;
  if (std::filesystem::exists(folder / written, ignored)) return folder / written;
  std::string path;
  for (const char c : written) {
    // Undo TOML's escapes: it reads the start of "\rain.csv" as a carriage return.
    const std::size_t escape = std::string_view("\b\t\n\f\r").find(c);
    if (escape != std::string_view::npos) {
      path += {'/', "btnfr"[escape]};
    } else {
      path += c == '\\' ? '/' : c;
    }
  }
  return folder / path;
}

/// Windows ignores the case of a file's name, so a model from there may not have it right.
std::string advice_on_absent(const std::filesystem::path& path) {
  constexpr std::size_t kMostNeighbours = 1000;
  std::vector<std::string> neighbours;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path.parent_path() / ".", error), end;
       !error && entry != end && neighbours.size() < kMostNeighbours; entry.increment(error))
    if (entry->path().extension() == path.extension())
      neighbours.push_back(entry->path().filename());
  std::ranges::sort(neighbours);
  const std::string rule = "The path starts at the model file's folder.";
  return neighbours.empty() ? rule : rule + ' ' + suggestion(path.filename().string(), neighbours);
}

/// Charges a file to the whole model's WorkLimit, since a model may read many files, or one file
/// many times.
void charge_for(std::string_view bytes) {
  constexpr std::int64_t kForTheHeader = 40'000;
  constexpr std::int64_t kForARow = 10;
  const std::int64_t rows =
      std::min<std::int64_t>(std::ranges::count(bytes, '\n'), limits::kDataRows);
  WorkLimit::spend(kForTheHeader + 2 * std::ssize(bytes) + kForARow * rows);
}

}  // namespace

std::vector<DataColumn> read_columns(const Place& file, const std::filesystem::path& folder,
                                     std::span<const Place> columns) {
  const std::filesystem::path path = locate(file.text, folder);
  const std::string name = excerpt(path.string());
  try {
    // Reading a pipe or a terminal would wait without end.
    if (std::filesystem::exists(path) && !std::filesystem::is_regular_file(path))
      file.refuse(fmt::format("'{}' is not a file", name), "Give the path of a CSV file.");
    const std::string bytes = read_file(path, limits::kDataFileBytes + 1);
    charge_for(bytes);
    return parse_columns(bytes, name, columns);
  } catch (const std::system_error& error) {
    file.refuse(fmt::format("cannot read {}: {}", name, error.code().message()),
                advice_on_absent(path));
  }
}

}  // namespace shoal
