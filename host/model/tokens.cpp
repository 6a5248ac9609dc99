#include "host/model/tokens.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace shoal {
namespace {

constexpr std::array<std::string_view, 3> kWordOperators{"and", "or", "not"};
// Longer spellings come before their prefixes.
constexpr std::array<std::string_view, 15> kOperators{"**", "<=", ">=", "==", "!=", "+", "-", "*",
                                                      "/",  "^",  "<",  ">",  "(",  ")", ","};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The length in bytes of the letter that starts the text, or 0. Characters beyond ASCII count as
/// letters, except in the blocks that hold punctuation and mathematical signs.
std::size_t letter_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return lead == '_' || ((lead | 0x20) >= 'a' && (lead | 0x20) <= 'z') ? 1 : 0;
  const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
  if (length > text.size()) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i)
    code = code << 6 | (static_cast<unsigned char>(text[i]) & 0x3FU);
  const bool subscript = code >= 0x2080 && code <= 0x2089;
  const bool sign = code < 0xC0 || code == 0xD7 || code == 0xF7 ||
                    (code >= 0x2000 && code <= 0x303F) || (code >= 0xFE00 && code <= 0xFFFF);
  return subscript || !sign || code == 0xB5 ? length : 0;
}

std::size_t name_length(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size()) {
    const std::size_t next = end > 0 && is_digit(text[end]) ? 1 : letter_length(text.substr(end));
    if (next == 0) break;
    end += next;
  }
  return end;
}

bool is_word_operator(std::string_view word) {
  return std::ranges::find(kWordOperators, word) != kWordOperators.end();
}

std::string_view remedy_for_stray(char c) {
  switch (c) {
    case '=': return "Compare with '=='.";
    case '&': return "Write 'and'.";
    case '|': return "Write 'or', or abs(...) for a magnitude.";
    case '!':
    case '~': return "Write 'not', or '!=' for inequality.";
    case '%': return "Write mod(a, b) for a remainder, or 0.05 for 5%.";
    case '[':
    case ']':
    case '{':
    case '}': return "Use round brackets.";
    default: return "Expressions are made of names, numbers, + - * / ^, comparisons and brackets.";
  }
}

Token read_token(const Place& place, std::size_t offset) {
  const std::string_view rest = std::string_view(place.text).substr(offset);
  if (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1]))) {
    double number = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    if (error != std::errc{})
      place.refuse("this number is out of range", "Keep it between 1e-308 and 1e308.", offset);
    return {Token::Type::kNumber, rest.substr(0, end - rest.data()), offset, number};
  }
  if (const std::string_view word = rest.substr(0, name_length(rest)); !word.empty())
    return {is_word_operator(word) ? Token::Type::kOperator : Token::Type::kName, word, offset};
  for (const std::string_view spelling : kOperators)
    if (rest.starts_with(spelling)) return {Token::Type::kOperator, spelling, offset};
  place.refuse("unexpected character", remedy_for_stray(rest[0]), offset);
}

}  // namespace

std::vector<Token> tokenize(const Place& place) {
  std::vector<Token> tokens;
  std::size_t offset = 0;
  while ((offset = place.text.find_first_not_of(" \t\r\n", offset)) != std::string::npos) {
    tokens.push_back(read_token(place, offset));
    offset += tokens.back().text.size();
  }
  tokens.push_back({.offset = place.text.size()});
  return tokens;
}

bool is_name(std::string_view text) {
  return !text.empty() && name_length(text) == text.size() && !is_word_operator(text);
}

}  // namespace shoal
