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

/// With U+FFFD for each character that is neither printable, a tab nor a line end.
std::string legible(std::string_view text);

}  // namespace shoal
