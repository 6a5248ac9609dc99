#pragma once

#include <filesystem>
#include <string>
#include <string_view>

// A seal is a closing comment with a hash of a file's name and content. It tells the figures and
// pages that Shoal wrote from those that a user made, edited or saved under another name.

namespace shoal {

/// The HTML or SVG `markup`, sealed for a file of that name.
std::string sealed(std::string_view name, std::string markup);

/// Whether the file's seal matches its name and content. False for a link or an unreadable file.
bool has_intact_seal(const std::filesystem::path& file);

}  // namespace shoal
