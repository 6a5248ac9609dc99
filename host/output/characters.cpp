#include "host/output/characters.hpp"

#include <array>
#include <bit>

namespace shoal {
namespace {

/// A byte that starts no valid sequence counts as a character of its own.
CheckedCharacter check_first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const CheckedCharacter stray{text.substr(0, 1), false};
  if (lead < 0x80) return {stray.bytes, lead >= 0x20 && lead != 0x7F};
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return stray;

  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return stray;
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 3> kLeastOfLength{0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (code < kLeastOfLength[length - 2] || code > 0x10FFFF || surrogate) return stray;
  return {text.substr(0, length), code >= 0xA0 && code != 0xFFFE && code != 0xFFFF};
}

}  // namespace

CheckedCharacter take_character(std::string_view& text) {
  const CheckedCharacter character = check_first_character(text);
  text.remove_prefix(character.bytes.size());
  return character;
}

std::string legible(std::string_view text) {
  std::string clean;
  while (!text.empty()) {
    const auto [bytes, printable] = take_character(text);
    clean += printable || bytes == "\t" || bytes == "\n" || bytes == "\r" ? bytes : "\uFFFD";
  }
  return clean;
}

}  // namespace shoal
