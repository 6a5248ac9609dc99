#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/model/place.hpp"
#include "host/reader/data/csv_rows.hpp"

namespace shoal {

struct DataHeader {
  CsvRows rows;  ///< Positioned at the header row.
  /// The indices of the wanted columns among the header's fields.
  std::vector<std::size_t> positions;
};

/// Finds the row that names all of `columns`, which also settles the separator and which of the
/// file's `readings` (see decode_text) is right. `file` names the file in messages.
DataHeader find_header(std::span<const std::string> readings, const std::string& file,
                       std::span<const Place> columns);

}  // namespace shoal
