#pragma once

#include <optional>
#include <string_view>

namespace shoal {

/// The value of a spreadsheet's cell if decimals follow a point, and if they follow a comma.
/// "1,234" has both values, "1,234.5" only the first, and a date neither.
struct DataNumber {
  std::optional<double> with_point;
  std::optional<double> with_comma;

  bool is_number() const { return with_point || with_comma; }
};

/// Reads a finite number, whose thousands may be grouped.
DataNumber read_data_number(std::string_view cell);

}  // namespace shoal
