#include "host/output/csv_header.hpp"

#include <fmt/format.h>

#include "host/output/csv.hpp"

namespace shoal {

std::string csv_header(std::span<const std::string> axes, std::string_view columns) {
  const std::string taken = fmt::format(",{},", columns);
  std::string lead;
  for (const std::string& axis : axes) {
    const bool repeats = taken.find(fmt::format(",{},", csv_text(axis))) != std::string::npos;
    lead += csv_text(repeats ? "vary." + axis : axis) + ',';
  }
  return fmt::format("{}{}\n", lead, columns);
}

}  // namespace shoal
