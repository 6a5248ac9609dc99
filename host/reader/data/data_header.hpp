#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/model/place.hpp"
#include "host/reader/data/csv_rows.hpp"

namespace shoal {

struct DataHeader {
  CsvRows rows;                        ///< At the header.
  std::vector<std::size_t> positions;  ///< Of the wanted columns among its fields.
};

/// Finds the row that names all of `columns`, which also settles the separator and which of the
/// file's `readings` (see decode_text) is right. `file` names the file in messages.
DataHeader find_header(std::span<const std::string> readings, const std::string& file,
                       std::span<const Place> columns);

}  // namespace shoal
