#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/model/place.hpp"

namespace shoal {

struct DataColumn {
  std::vector<double> values;
  std::vector<std::size_t> lines;  ///< In the file, from 1.
};

/// Reads columns of finite numbers, at least one row long, from a CSV file.
/// `file.text` is the path as the user wrote it, relative to `folder`; each of `columns` holds a
/// column's name. Refuses with Place::refuse.
std::vector<DataColumn> read_columns(const Place& file, const std::filesystem::path& folder,
                                     std::span<const Place> columns);

/// The same for a file's content. `file` only names it in messages.
std::vector<DataColumn> parse_columns(std::string_view bytes, const std::string& file,
                                      std::span<const Place> columns);

}  // namespace shoal
