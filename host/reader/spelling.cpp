#include "host/reader/spelling.hpp"

#include <optional>

#include "host/support/unicode.hpp"

namespace shoal {
namespace {

/// The character of `plain` in the position that `code` has in `typeset`.
std::optional<char32_t> counterpart(char32_t code, std::u32string_view typeset,
                                    std::u32string_view plain) {
  const std::size_t position = typeset.find(code);
  if (position == std::u32string_view::npos) return std::nullopt;
  return plain[position];
}

std::optional<char32_t> lowered(char32_t superscript) {
  return counterpart(superscript, U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", U"0123456789+-");
}

std::string plain_sign(char32_t code) {
  if (const auto twin = ascii_twin(code)) return {*twin};
  if (const auto first = counterpart(code, U"≤⩽≦≥⩾≧≠", U"<<<>>>!")) return to_utf8(*first) + '=';
  return {};
}

char32_t upright(char32_t code) {
  constexpr std::u32string_view kLatin = U"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  constexpr std::u32string_view kGreek =
      U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρϖ";
  // Unicode repeats each alphabet in bold, italic and further styles.
  if (code >= 0x1D400 && code <= 0x1D6A3) return kLatin[(code - 0x1D400) % kLatin.size()];
  if (code >= 0x1D6A8 && code <= 0x1D7C9) return kGreek[(code - 0x1D6A8) % kGreek.size()];
  return counterpart(code, U"₀₁₂₃₄₅₆₇₈₉µϵϑϕϱ", U"0123456789μεθφρ").value_or(code);
}

}  // namespace

PlainText with_plain_signs(std::string_view text) {
  PlainText plain;
  bool raised = false;
  for (std::size_t offset = 0; offset < text.size();) {
    const auto [code, length] = first_character(text.substr(offset));
    std::string spelling = plain_sign(code);
    if (const auto low = lowered(code)) {
      // In x²⁺¹ the sign starts a second power, which is then refused, rather than a sum.
      const bool continues = raised && is_ascii_digit(static_cast<char>(*low));
      spelling = (continues ? "" : "^") + to_utf8(*low);
    } else if (raised && !spelling.empty() &&
               (is_ascii_digit(spelling[0]) || is_ascii_letter(spelling[0]) ||
                spelling[0] == '.')) {
      spelling.insert(0, " ");  // Without the space, x²3 would be x^23.
    }
    raised = lowered(code).has_value();
    plain.text += spelling.empty() ? text.substr(offset, length) : spelling;
    plain.origins.resize(plain.text.size(), offset);
    offset += length;
  }
  plain.origins.push_back(text.size());
  return plain;
}

bool starts_with_superscript(std::string_view text) {
  return lowered(first_character(text).code).has_value();
}

std::string with_plain_letters(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    const auto [code, length] = first_character(name);
    plain += to_utf8(upright(code));
    name.remove_prefix(length);
  }
  return plain == "π" ? "pi" : plain;
}

}  // namespace shoal
