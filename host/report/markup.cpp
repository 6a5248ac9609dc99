#include "host/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

namespace shoal::report {
namespace {

/// At four bytes each, these stay well within the 255 bytes of a file's name.
constexpr std::size_t kLongestStem = 50;

struct Character {
  std::string_view bytes;
  bool printable;
};

/// A byte that starts no valid sequence counts as a character of its own.
Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const Character stray{text.substr(0, 1), false};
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

Character take_character(std::string_view& text) {
  const Character character = first_character(text);
  text.remove_prefix(character.bytes.size());
  return character;
}

bool is_letter_or_digit(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

std::string shell_word(std::string_view word) {
  const auto is_plain = [](char c) {
    return is_letter_or_digit(c) || std::string_view("_-+=:,./@").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  while (!word.empty()) {
    const auto [bytes, printable] = take_character(word);
    if (printable) {
      quoted += bytes == "'" ? R"('\'')" : bytes;
    } else {
      // A page cannot show these bytes, so they are spelled out.
      for (const char byte : bytes)
        quoted += fmt::format(R"('$'\{:03o}'')", static_cast<unsigned char>(byte));
    }
  }
  return quoted + "'";
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const auto [bytes, printable] = take_character(text);
    switch (bytes.front()) {
      case '&': safe += "&amp;"; break;
      case '<': safe += "&lt;"; break;
      case '>': safe += "&gt;"; break;
      case '"': safe += "&quot;"; break;
      case '\t':
      case '\r':
      case '\n': safe += bytes; break;
      default: safe += printable ? bytes : "\uFFFD";
    }
  }
  return safe;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::string kept;
  for (std::size_t count = 1; !text.empty(); ++count) {
    const Character character = take_character(text);
    if (count == most && !text.empty()) return kept + "…";
    kept += character.bytes;
  }
  return kept;
}

std::string file_stem(std::string_view text) {
  std::string stem;
  for (std::size_t count = 0; count < kLongestStem && !text.empty(); ++count) {
    const auto [bytes, printable] = take_character(text);
    const bool stays = bytes.size() > 1 || bytes == "-" || is_letter_or_digit(bytes.front());
    stem += printable && stays ? bytes : "_";
  }
  return stem;
}

std::string shell_line(std::span<const std::string> words) {
  std::vector<std::string> quoted(words.size());
  std::ranges::transform(words, quoted.begin(), shell_word);
  return fmt::to_string(fmt::join(quoted, " "));
}

}  // namespace shoal::report
