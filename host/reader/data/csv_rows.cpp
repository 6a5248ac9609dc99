#include "host/reader/data/csv_rows.hpp"

#include <algorithm>

#include "host/model/limits.hpp"
#include "host/support/unicode.hpp"

namespace shoal {

bool CsvRows::next() {
  while (position_ < text_.size()) {
    read_row();
    if (row_.has_open_quote || !std::ranges::all_of(row_.fields, &std::string_view::empty))
      return true;
  }
  return false;
}

void CsvRows::read_row() {
  const std::size_t start = position_;
  row_.line = line_;
  row_.fields.clear();
  row_.has_open_quote = false;
  do {
    const std::string_view field = read_field();
    if (row_.fields.size() <= limits::kDataColumns) row_.fields.push_back(field);
    ++position_;
  } while (position_ <= text_.size() && text_[position_ - 1] != '\n');
  row_.text = text_.substr(start, position_ - 1 - start);
  line_ += 1 + std::ranges::count(row_.text, '\n');
}

std::string_view CsvRows::read_field() {
  position_ = after_padding(position_);
  const std::size_t start = position_;
  if (text_.substr(start).starts_with('"')) {
    if (const std::size_t closing = closing_quote(); closing != std::string_view::npos) {
      position_ = ends_field(closing + 1) ? closing + 1 : after_padding(closing + 1);
      return trimmed(text_.substr(start + 1, closing - start - 1));
    }
    row_.has_open_quote = true;
  }
  while (!ends_field(position_)) ++position_;
  return trimmed(text_.substr(start, position_ - start));
}

/// The position of the quote that closes the current one and ends the field; npos if there is none.
std::size_t CsvRows::closing_quote() const {
  std::size_t quote = text_.find('"', position_ + 1);
  while (quote != std::string_view::npos && text_.substr(quote).starts_with(R"("")"))
    quote = text_.find('"', quote + 2);
  if (quote == std::string_view::npos) return quote;
  return ends_field(quote + 1) || ends_field(after_padding(quote + 1)) ? quote
                                                                       : std::string_view::npos;
}

bool CsvRows::ends_field(std::size_t position) const {
  return position >= text_.size() || text_[position] == '\n' || text_[position] == separator_ ||
         (separator_ == ' ' && text_[position] == '\t');
}

std::size_t CsvRows::after_padding(std::size_t position) const {
  return std::min(text_.find_first_not_of(separator_ == '\t' ? " " : " \t", position),
                  text_.size());
}

}  // namespace shoal
