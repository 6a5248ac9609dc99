#include "host/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "host/output/characters.hpp"

namespace shoal::report {
namespace {

/// In characters. Even at four bytes each, a stem stays well within a file name's 255 bytes.
constexpr std::size_t kLongestStem = 50;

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
  for (const char byte : legible(text)) {
    switch (byte) {
      case '&': safe += "&amp;"; break;
      case '<': safe += "&lt;"; break;
      case '>': safe += "&gt;"; break;
      case '"': safe += "&quot;"; break;
      default: safe += byte;
    }
  }
  return safe;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::string kept;
  for (std::size_t count = 1; !text.empty(); ++count) {
    const CheckedCharacter character = take_character(text);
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
