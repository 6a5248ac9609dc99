#include "host/reader/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <utility>

#include "host/reader/spelling.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {
namespace {

constexpr std::array<std::string_view, 3> kWordOperators{"and", "or", "not"};
// Longer spellings come before their prefixes.
constexpr std::array<std::string_view, 15> kOperators{"**", "<=", ">=", "==", "!=", "+", "-", "*",
                                                      "/",  "^",  "<",  ">",  "(",  ")", ","};

/// The length in bytes of the letter that starts the text, or 0. Characters beyond ASCII count as
/// letters, except in the blocks that hold punctuation and mathematical signs.
std::size_t letter_length(std::string_view text) {
  const auto [code, length] = first_character(text);
  if (is_ascii(text[0])) return text[0] == '_' || is_ascii_letter(text[0]) ? 1 : 0;
  const bool subscript = code >= 0x2080 && code <= 0x2089;
  const bool sign = code < 0xC0 || code == 0xD7 || code == 0xF7 ||
                    (code >= 0x2000 && code <= 0x303F) || (code >= 0xFE00 && code <= 0xFFFF);
  return subscript || !sign || code == 0xB5 ? length : 0;
}

std::size_t name_length(std::string_view text) {
  std::size_t end = 0;
  while (end < text.size()) {
    const std::size_t next =
        end > 0 && is_ascii_digit(text[end]) ? 1 : letter_length(text.substr(end));
    if (next == 0) break;
    end += next;
  }
  return end;
}

bool is_word_operator(std::string_view word) {
  return std::ranges::find(kWordOperators, word) != kWordOperators.end();
}

std::string with_round_brackets(std::string text) {
  std::ranges::replace_if(text, [](char c) { return c == '[' || c == '{'; }, '(');
  std::ranges::replace_if(text, [](char c) { return c == ']' || c == '}'; }, ')');
  return text;
}

std::string remedy_for_stray(char32_t code, const std::string& text) {
  switch (code) {
    case '=': return "Compare with '=='.";
    case '&': return "Write 'and'.";
    case '|': return "Write 'or', or abs(...) for a magnitude.";
    case '!':
    case '~': return "Write 'not', or '!=' for inequality.";
    case '%': return "Write mod(a, b) for a remainder, or 0.05 for 5%.";
    case ';': return "Remove the ';'.";
    case '\\': return "Write names and functions without LaTeX's backslash.";
    case U'√': return "Write sqrt(...).";
    case '[':
    case ']':
    case '{':
    case '}': return "Use round brackets: " + excerpt(with_round_brackets(text));
    default: return "Expressions are made of names, numbers, + - * / ^, comparisons and brackets.";
  }
}

class Tokenizer {
 public:
  explicit Tokenizer(const Place& place) : place_(place), plain_(with_plain_signs(place.text)) {}

  std::vector<Token> tokenize() {
    std::vector<Token> tokens;
    while ((at_ = plain_.text.find_first_not_of(" \t\r\n", at_)) != std::string::npos) {
      tokens.push_back(next());
      check_superscript(tokens);
    }
    tokens.push_back({.offset = place_.text.size(), .end = place_.text.size()});
    return tokens;
  }

 private:
  Token next() {
    const std::string_view rest = std::string_view(plain_.text).substr(at_);
    if (is_ascii_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_ascii_digit(rest[1]))) {
      double number = 0;
      const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
      if (error != std::errc{})
        refuse("this number is out of range", "Keep it between 1e-308 and 1e308.");
      return take(Token::Type::kNumber, rest.substr(0, end - rest.data()), number);
    }
    if (const std::string_view word = rest.substr(0, name_length(rest)); !word.empty())
      return take(is_word_operator(word) ? Token::Type::kOperator : Token::Type::kName, word);
    if (rest.starts_with(".*") || rest.starts_with("./") || rest.starts_with(".^")) {
      Token elementwise = take(Token::Type::kOperator, rest.substr(0, 2));
      elementwise.text.erase(0, 1);
      return elementwise;
    }
    for (const std::string_view spelling : kOperators)
      if (rest.starts_with(spelling)) return take(Token::Type::kOperator, spelling);

    const char32_t code = first_character(rest).code;
    refuse(code > ' ' && code < 0x7F
               ? fmt::format("unexpected character '{}'", rest[0])
               : fmt::format("unexpected character U+{:04X}", std::uint32_t{code}),
           remedy_for_stray(code, plain_.text));
  }

  Token take(Token::Type type, std::string_view text, double number = 0) {
    const std::size_t start = std::exchange(at_, at_ + text.size());
    return {type, std::string(text), plain_.origins[start], plain_.origins[at_], number};
  }

  /// x²^3 would be read as x^8, since powers bind to the right.
  void check_superscript(const std::vector<Token>& tokens) const {
    if (tokens.size() < 2 || (tokens.back().text != "^" && tokens.back().text != "**")) return;
    if (starts_with_superscript(
            std::string_view(place_.text).substr(tokens[tokens.size() - 2].offset)))
      place_.refuse("a power of a superscript can be read in two ways",
                    "Write it with '^' and brackets, as in (x^2)^3.", tokens.back().offset);
  }

  [[noreturn]] void refuse(std::string_view problem, std::string_view remedy) const {
    place_.refuse(problem, remedy, plain_.origins[at_]);
  }

  const Place& place_;
  PlainText plain_;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<Token> tokenize(const Place& place) { return Tokenizer(place).tokenize(); }

bool is_name(std::string_view text) {
  return !text.empty() && name_length(text) == text.size() && !is_word_operator(text);
}

}  // namespace shoal
