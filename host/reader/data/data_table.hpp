#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/model/place.hpp"

namespace shoal {

struct DataColumn {
  std::vector<double> values;
  std::vector<std::size_t> lines;  ///< Each value's line in the file, from 1.
};

/// Reads columns of finite numbers, at least one row long, from the content of a CSV file. Each of
/// `columns` holds a column's name, and `file` names the file in messages.
std::vector<DataColumn> parse_columns(std::string_view bytes, const std::string& file,
                                      std::span<const Place> columns);

}  // namespace shoal
