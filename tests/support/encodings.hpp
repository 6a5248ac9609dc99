#pragma once

#include <boost/locale/encoding_utf.hpp>

#include <bit>
#include <string>
#include <string_view>

namespace shoal::testing {

inline std::string replaced(std::string text, std::string_view old, std::string_view with) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

inline std::string utf16(const std::string& text, std::endian order = std::endian::little) {
  std::string bytes;
  for (const char16_t unit : boost::locale::conv::utf_to_utf<char16_t>(text)) {
    const auto low = static_cast<char>(unit & 0xFF);
    const auto high = static_cast<char>(unit >> 8);
    bytes += order == std::endian::little ? std::string{low, high} : std::string{high, low};
  }
  return bytes;
}

}  // namespace shoal::testing
