#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shoal {

/// Columns that line up on a terminal.
class TextTable {
 public:
  /// The first `left_columns` are set flush left, the others flush right.
  explicit TextTable(std::vector<std::string> header, std::size_t left_columns = 1)
      : rows_{std::move(header)}, left_columns_(left_columns) {}

  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }
  std::string text() const;

 private:
  std::vector<std::vector<std::string>> rows_;
  std::size_t left_columns_;
};

/// A number with that many significant digits; a dash if it is undefined.
std::string figure(double value, int digits = 6);
/// A count with its thousands marked.
std::string grouped(std::uint64_t count);

}  // namespace shoal
