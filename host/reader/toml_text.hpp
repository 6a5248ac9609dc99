#pragma once

#include <string>
#include <string_view>

// From the bytes that a user saved to text that a TOML parser accepts. `file` names it in messages.

namespace shoal {

/// The file's text as UTF-8. Refuses a file that is too large, or is not text.
std::string decode_model(std::string_view bytes, const std::string& file);

/// Mends what word processors and Chinese keyboards do to TOML's own syntax: typeset signs and
/// quotes, and bare keys beyond ASCII. It also doubles a backslash that starts no escape. Valid
/// TOML keeps its meaning, and every line keeps its number. Refuses a file that exceeds the limits
/// on nesting, keys or list elements.
std::string standard_toml(std::string_view text, const std::string& file);

}  // namespace shoal
