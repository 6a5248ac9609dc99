#include "host/reader/data/data_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "host/model/limits.hpp"
#include "host/reader/data/data_number.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {
namespace {

/// A header must lie within this many bytes of the file's start.
constexpr std::size_t kSearchedBytes = std::size_t{1} << 20;
constexpr std::size_t kLongestName = 1000;

char32_t lower_case(char32_t code) {
  const bool capital = (code >= 'A' && code <= 'Z') || (code >= U'À' && code <= U'Þ') ||
                       (code >= U'Α' && code <= U'Ω') || (code >= U'А' && code <= U'Я');
  return capital ? code + ('a' - 'A') : code;
}

/// A name without its case, spacing and quotes. NumPy writes a '#' before the header.
std::u32string essence(std::string_view name) {
  const std::string plain = with_ascii_twins(name.substr(0, kLongestName));
  std::u32string letters;
  for (std::string_view rest = plain; !rest.empty();) {
    const auto [code, length] = first_character(rest);
    if (std::u32string_view(U" \t\n_\"'#").find(code) == std::u32string_view::npos)
      letters += lower_case(code);
    rest.remove_prefix(length);
  }
  return letters;
}

/// The fields that are spelt as the name, or else those that resemble it.
std::vector<std::size_t> positions_of(std::string_view name, const CsvRow& row) {
  const std::u32string wanted = essence(name);
  std::vector<std::size_t> same;
  std::vector<std::size_t> alike;
  for (std::size_t i = 0; i < row.fields.size(); ++i) {
    if (row.fields[i] == name) same.push_back(i);
    if (!wanted.empty() && essence(row.fields[i]) == wanted) alike.push_back(i);
  }
  return same.empty() ? alike : same;
}

/// The space is tried last, because a title line has spaces too.
std::string separators_to_try(std::string_view text) {
  const std::string_view first_line = text.substr(0, text.find('\n'));
  for (const std::string_view declaration : {"sep=", "\"sep=", "SEP="})
    if (first_line.starts_with(declaration) && first_line.size() > declaration.size())
      return {first_line[declaration.size()], CsvRows::kNoSeparator};
  return {'\t', ';', ',', '|', CsvRows::kNoSeparator, ' '};
}

bool is_number(std::string_view field) { return read_data_number(field).is_number(); }

struct Candidate {
  std::string_view text;
  char separator = 0;
  std::size_t line = 0;
  std::size_t columns_named = 0;
  bool above_numbers = false;

  auto merit() const { return std::pair(columns_named, above_numbers); }
};

/// The row that is most like the wanted header, if the text is split at this separator.
std::optional<Candidate> best_row(std::string_view text, char separator,
                                  std::span<const Place> columns) {
  CsvRows rows(text.substr(0, kSearchedBytes), separator);
  std::optional<Candidate> best;
  bool more = rows.next();
  for (std::size_t count = 0; more && count < limits::kRowsAboveHeader; ++count) {
    const CsvRow row = rows.row();
    more = rows.next();
    if (separator != CsvRows::kNoSeparator && row.fields.size() == 1) continue;

    Candidate candidate{text, separator, row.line};
    candidate.columns_named = std::ranges::count_if(
        columns, [&](const Place& column) { return !positions_of(column.text, row).empty(); });
    candidate.above_numbers = more && !std::ranges::all_of(row.fields, is_number) &&
                              std::ranges::any_of(rows.row().fields, is_number);
    if (!best || candidate.merit() > best->merit()) best = candidate;
    if (best->merit() == std::pair(columns.size(), true)) break;
  }
  return best;
}

std::size_t position_in(const CsvRow& header, const std::string& file, const Place& column) {
  const std::vector<std::size_t> positions = positions_of(column.text, header);
  if (positions.size() == 1) return positions.front();
  const std::string where = fmt::format("{}:{}", file, header.line);
  if (!positions.empty())
    column.refuse(
        fmt::format("the header at {} has {} columns of this name", where, positions.size()),
        "Rename all but one of them.");
  const std::vector<std::string> names(header.fields.begin(), header.fields.end());
  column.refuse(fmt::format("the header at {} has no such column", where),
                suggestion(column.text, names));
}

}  // namespace

DataHeader find_header(std::span<const std::string> readings, const std::string& file,
                       std::span<const Place> columns) {
  std::optional<Candidate> best;
  for (const std::string& text : readings) {
    for (const char separator : separators_to_try(text)) {
      if (separator == ' ' && best && best->columns_named == columns.size()) continue;
      std::optional<Candidate> candidate = best_row(text, separator, columns);
      if (candidate && (!best || candidate->merit() > best->merit())) best = candidate;
    }
  }
  if (!best || (best->columns_named == 0 && !best->above_numbers)) {
    std::vector<std::string> names;
    for (const Place& column : columns) names.push_back(excerpt(column.text));
    Place{file}.refuse(
        fmt::format("there is no header in the first {} rows", limits::kRowsAboveHeader),
        fmt::format("Name the columns in a row above the numbers, as in: {}",
                    fmt::join(names, ",")));
  }

  DataHeader header{{best->text, best->separator}};
  while (header.rows.row().line < best->line && header.rows.next()) {
  }
  for (const Place& column : columns)
    header.positions.push_back(position_in(header.rows.row(), file, column));
  return header;
}

}  // namespace shoal
