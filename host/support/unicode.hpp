#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// Nothing here depends on the locale.

namespace shoal {

constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

struct Character {
  char32_t code = 0;
  std::size_t length = 0;  ///< In bytes.
};

/// Stands for a byte that is not valid UTF-8.
inline constexpr char32_t kInvalidCharacter = 0xFFFD;

/// The character that starts UTF-8 text; its length is 0 only if the text is empty.
Character first_character(std::string_view text);

bool is_utf8(std::string_view text);

/// The columns that the text fills in a terminal, where a Chinese character takes two.
std::size_t display_width(std::string_view text);

std::string to_utf8(char32_t code);

/// The ASCII character that a typeset or full-width one stands for, such as '-' for a minus sign
/// and ' ' for any space, visible or not. ASCII stands for itself.
std::optional<char> ascii_twin(char32_t code);

/// The text with each character that has an ASCII twin replaced by it.
std::string with_ascii_twins(std::string_view text);

/// The text without spaces and tabs at its ends.
std::string_view trimmed(std::string_view text);

}  // namespace shoal
