#pragma once

#include <filesystem>

#include "host/reader/data/data_table.hpp"

namespace shoal {

/// Reads a file and calls parse_columns. `file.text` is the path as the user wrote it, relative to
/// `folder`.
std::vector<DataColumn> read_columns(const Place& file, const std::filesystem::path& folder,
                                     std::span<const Place> columns);

}  // namespace shoal
