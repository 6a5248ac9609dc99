#pragma once

#include <span>
#include <string>
#include <string_view>

namespace shoal {

/// A table's first line: a scan's `axes`, then the table's own `columns`, which are given as CSV.
/// An axis that is named like one of those becomes "vary.NAME".
std::string csv_header(std::span<const std::string> axes, std::string_view columns);

}  // namespace shoal
