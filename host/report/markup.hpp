#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

// Makes users' text safe for the places where a report puts it.

namespace shoal::report {

/// Legible text for an element or a quoted attribute of HTML or SVG.
std::string escaped(std::string_view text);

/// The text cut to at most `most` characters, of which the last is an ellipsis if any were cut.
std::string shortened(std::string_view text, std::size_t most);

/// A name that every file system takes: letters, digits, '-' and '_' stay, and the rest become '_'.
std::string file_stem(std::string_view text);

/// A line that a shell splits into these words.
std::string shell_line(std::span<const std::string> words);

}  // namespace shoal::report
