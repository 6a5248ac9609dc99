#include "host/reader/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/model/limits.hpp"
#include "host/model/place.hpp"
#include "host/support/encoding.hpp"
#include "host/support/unicode.hpp"

namespace shoal {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

bool is_in_bare_key(char c) {
  return is_ascii_letter(c) || is_ascii_digit(c) || c == '_' || c == '-' || !is_ascii(c);
}

/// The length of the escape that starts with the text's backslash, or 0 if TOML has no such escape.
std::size_t escape_length(std::string_view text) {
  if (text.size() < 2) return 0;
  if (std::string_view(R"(btnfr"\)").find(text[1]) != kNone) return 2;
  if (text[1] != 'u' && text[1] != 'U') return 0;
  const std::size_t length = text[1] == 'u' ? 6 : 10;
  const bool hexadecimal =
      text.substr(0, length).find_first_not_of("0123456789abcdefABCDEF", 2) == kNone;
  return text.size() >= length && hexadecimal ? length : 0;
}

class Mender {
 public:
  Mender(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  std::string mend() && {
    while (!rest_.empty()) {
      const auto [code, length] = first_character(rest_);
      const std::optional<char> twin = ascii_twin(code);
      if (!twin || is_in_bare_key(*twin)) {
        word_ += twin ? std::string_view(&*twin, 1) : rest_.substr(0, length);
        rest_.remove_prefix(length);
        continue;
      }
      end_word();
      if (rest_.starts_with(R"(""")") || rest_.starts_with("'''")) {
        copy_long_string();
        continue;
      }
      rest_.remove_prefix(length);
      mended_ += *twin;
      if (*twin == '\n') line_mixes_quotes_ = false;
      if (*twin == '#') copy(rest_.find('\n'));
      if (*twin == '"' || *twin == '\'') copy_string(*twin, code);
      count(*twin);
    }
    end_word();
    return std::move(mended_);
  }

 private:
  void copy(std::size_t bytes) {
    const std::string_view piece = rest_.substr(0, bytes);
    mended_ += piece;
    rest_.remove_prefix(piece.size());
  }

  void end_word() {
    mended_ += std::ranges::all_of(word_, is_ascii) ? word_ : '"' + word_ + '"';
    word_.clear();
  }

  void copy_long_string() {
    const std::string_view quotes = rest_.substr(0, 3);
    copy(quotes.size());
    while (!rest_.empty() && !rest_.starts_with(quotes))
      copy(quotes[0] == '"' && rest_[0] == '\\' ? 2 : 1);
    copy(rest_.find_first_not_of(quotes[0]));
  }

  /// Where the string at hand ends. Within straight quotes a curly one is text, unless the line
  /// has nothing else to close them.
  std::size_t closing_quote(char quote, char32_t opening) {
    std::size_t first_curly = kNone;
    std::size_t at = 0;
    while (at < rest_.size() && rest_[at] != '\n') {
      const auto [code, length] = first_character(rest_.substr(at));
      if (ascii_twin(code) == quote) {
        if (length == 1 || line_mixes_quotes_ || opening != static_cast<char32_t>(quote)) return at;
        first_curly = std::min(first_curly, at);
      }
      at += quote == '"' && code == '\\' ? std::max<std::size_t>(escape_length(rest_.substr(at)), 1)
                                         : length;
    }
    line_mixes_quotes_ = true;
    return std::min(first_curly, at);
  }

  void copy_string(char quote, char32_t opening) {
    const std::size_t after = rest_.size() - closing_quote(quote, opening);
    while (rest_.size() > after) {
      const bool backslash = quote == '"' && rest_[0] == '\\';
      const std::size_t escape = backslash ? escape_length(rest_) : 0;
      if (backslash && escape == 0) mended_ += '\\';
      copy(std::max<std::size_t>(escape, 1));
    }
    if (rest_.empty() || rest_[0] == '\n') return;
    mended_ += quote;
    rest_.remove_prefix(first_character(rest_).length);
  }

  /// Enforces the limits before parsing, because the TOML parser recurses on dotted keys without a
  /// limit, and is quadratic in the number of tables.
  void count(char sign) {
    if (sign == '[' || sign == '{') ++brackets_;
    if ((sign == ']' || sign == '}') && brackets_ > 0) --brackets_;
    if (sign == '.') ++dots_;
    if (std::string_view("=,\n").find(sign) != kNone) dots_ = 0;
    if (std::string_view("=[.").find(sign) != kNone && !is_decimal_point(sign)) ++keys_;
    if (sign == ',') ++elements_;

    if (brackets_ + dots_ > limits::kTomlNesting)
      refuse(fmt::format("tables and lists are nested more than {} deep", limits::kTomlNesting),
             "Close the brackets above, and put expressions in quotes.");
    if (keys_ > limits::kKeys)
      refuse(fmt::format("the file has more than {} keys and lists", limits::kKeys),
             "Move long series of numbers to a data file.");
    if (elements_ > limits::kListElements)
      refuse(fmt::format("the lists have more than {} elements", limits::kListElements),
             "Move long series of numbers to a data file.");
  }

  /// A dotted key such as 1.2 passes this test too, but is still counted by its '=' or '['.
  bool is_decimal_point(char sign) const {
    return sign == '.' && dots_ == 1 && !rest_.empty() && is_ascii_digit(rest_[0]);
  }

  [[noreturn]] void refuse(std::string_view problem, std::string_view remedy) const {
    Place{file_, 1 + static_cast<std::size_t>(std::ranges::count(mended_, '\n'))}.refuse(problem,
                                                                                         remedy);
  }

  std::string_view rest_;
  const std::string& file_;
  std::string mended_;
  std::string word_;  ///< A bare key or a number, not yet in `mended_`.
  bool line_mixes_quotes_ = false;
  std::size_t brackets_ = 0;
  std::size_t dots_ = 0;
  std::size_t keys_ = 0;
  std::size_t elements_ = 0;
};

}  // namespace

std::string decode_model(std::string_view bytes, const std::string& file) {
  if (bytes.size() > limits::kFileBytes)
    Place{file}.refuse("the file is too large for a model",
                       fmt::format("The limit is {} bytes.", limits::kFileBytes));
  std::vector<std::string> readings = decode_text(bytes);
  if (readings.empty() || readings.front().starts_with("{\\rtf"))
    Place{file}.refuse("this is not plain text", "Save the model as plain text, in UTF-8.");
  return std::move(readings.front());
}

std::string standard_toml(std::string_view text, const std::string& file) {
  return Mender(text, file).mend();
}

}  // namespace shoal
