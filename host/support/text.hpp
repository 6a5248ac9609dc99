#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace shoal {

/// A duration, rounded, in seconds, minutes or hours.
std::string duration_text(double seconds);

/// The start of the UTF-8 character that holds the byte at `offset`.
std::size_t character_start(std::string_view text, std::size_t offset);

/// At most 200 bytes of a user's text, without control characters, fit for a message.
std::string excerpt(std::string_view text);

/// The entry of `known` that `word` most likely misspells, if any is close.
std::optional<std::string> nearest(std::string_view word, std::span<const std::string> known);

/// "Did you mean ...?" if one of `known` is close to `word`, else a list of them.
std::string suggestion(std::string_view word, std::span<const std::string> known);

}  // namespace shoal
