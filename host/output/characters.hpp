#pragma once

#include <string>
#include <string_view>

namespace shoal {

struct CheckedCharacter {
  std::string_view bytes;
  bool printable;  ///< Valid UTF-8 that XML allows, and not a control character.
};

/// Removes the first character from a text that is not empty.
CheckedCharacter take_character(std::string_view& text);

/// The text with U+FFFD in place of each unprintable character, except tabs and line ends.
std::string legible(std::string_view text);

}  // namespace shoal
