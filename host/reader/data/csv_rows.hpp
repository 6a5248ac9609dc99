#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace shoal {

struct CsvRow {
  std::size_t line = 0;  ///< The line on which the row starts, from 1.
  std::string_view text;
  /// The fields, without the spaces and quotes around them; at most limits::kDataColumns + 1.
  std::vector<std::string_view> fields;
  bool has_open_quote = false;
};

/// Splits text with "\n" line ends into rows, which point into it.
class CsvRows {
 public:
  /// The separator of a file that has one column.
  static constexpr char kNoSeparator = '\0';

  /// A space as the separator stands for any run of spaces and tabs.
  CsvRows(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Moves to the next row that holds anything; false at the end.
  bool next();
  const CsvRow& row() const { return row_; }
  char separator() const { return separator_; }

 private:
  void read_row();
  std::string_view read_field();
  std::size_t closing_quote() const;
  bool ends_field(std::size_t position) const;
  std::size_t after_padding(std::size_t position) const;

  std::string_view text_;
  char separator_;
  std::size_t position_ = 0;
  std::size_t line_ = 1;
  CsvRow row_;
};

}  // namespace shoal
