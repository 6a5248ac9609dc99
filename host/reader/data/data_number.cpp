#include "host/reader/data/data_number.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "host/support/unicode.hpp"

namespace shoal {
namespace {

constexpr std::size_t kLongestNumber = 400;

/// The digits of a whole number that is written plainly, or in threes with one kind of mark.
std::optional<std::string> ungrouped(std::string_view whole) {
  const auto* const mark = std::ranges::find_if_not(whole, is_ascii_digit);
  std::string digits(whole.begin(), mark);
  if (mark == whole.end()) return digits;
  if (digits.empty() || digits.size() > 3 || digits[0] == '0' ||
      std::string_view(".,' ").find(*mark) == std::string_view::npos)
    return std::nullopt;
  for (whole.remove_prefix(digits.size()); !whole.empty(); whole.remove_prefix(4)) {
    if (whole.size() < 4 || whole[0] != *mark ||
        !std::ranges::all_of(whole.substr(1, 3), is_ascii_digit))
      return std::nullopt;
    digits += whole.substr(1, 3);
  }
  return digits;
}

std::optional<double> value_with(char decimal_mark, std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t end_of_whole =
      std::min({text.find(decimal_mark), text.find_first_of("eE"), text.size()});
  std::optional<std::string> plain = ungrouped(text.substr(0, end_of_whole));
  if (!plain) return std::nullopt;
  text.remove_prefix(end_of_whole);
  if (text.starts_with(decimal_mark)) {
    *plain += '.';
    text.remove_prefix(1);
  }
  *plain += text;

  double value = 0;
  const char* const end = plain->data() + plain->size();
  const auto [stop, error] = std::from_chars(plain->data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return negative ? -value : value;
}

}  // namespace

DataNumber read_data_number(std::string_view cell) {
  if (cell.empty() || cell.size() > kLongestNumber) return {};
  const std::string plain = with_ascii_twins(cell);
  const std::string_view text = trimmed(plain);
  return {value_with('.', text), value_with(',', text)};
}

}  // namespace shoal
