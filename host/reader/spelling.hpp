#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// Converts expressions that were pasted from a paper or from MATLAB to the model file's spelling.

namespace shoal {

struct PlainText {
  std::string text;
  /// For each byte of `text` and for its end, the offset in the original.
  std::vector<std::size_t> origins;
};

/// Replaces typeset and full-width signs, and turns x⁻² into x^-2. Letters stay as they are.
PlainText with_plain_signs(std::string_view text);

bool starts_with_superscript(std::string_view text);

/// Replaces mathematical italics, subscript digits and the variant forms of Greek letters, and
/// spells π as pi. A model may declare names with these, so this is tried only for an unknown name.
std::string with_plain_letters(std::string_view name);

}  // namespace shoal
