#include "host/support/unicode.hpp"

#include <boost/locale/utf.hpp>

#include <array>
#include <iterator>

namespace shoal {
namespace {

using Utf8 = boost::locale::utf::utf_traits<char>;

struct Twins {
  char ascii;
  std::u32string_view others;
};

constexpr std::array<Twins, 12> kTwins{{
    {' ', U"\u00A0\u00AD\u202F\u205F\u2060\u2061\u3000\uFEFF"},
    {'-', U"−‐‑‒–—﹣"},
    {'+', U"﹢"},
    {'*', U"×·⋅∙•∗⨯﹡\u2062"},
    {'/', U"÷∕⁄"},
    {'.', U"。"},
    {'(', U"﹙"},
    {')', U"﹚"},
    {'[', U"【"},
    {']', U"】"},
    {'"', U"“”„‟″"},
    {'\'', U"‘’‚′"},
}};

}  // namespace

Character first_character(std::string_view text) {
  if (text.empty()) return {};
  const char* end = text.data();
  const char32_t code = Utf8::decode(end, text.data() + text.size());
  if (!boost::locale::utf::is_valid_codepoint(code)) return {kInvalidCharacter, 1};
  return {code, static_cast<std::size_t>(end - text.data())};
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    if (code == kInvalidCharacter && length == 1) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    const bool combining = code >= 0x300 && code <= 0x36F;
    const bool east_asian =
        (code >= 0x2E80 && code <= 0xD7A3) || (code >= 0xFF01 && code <= 0xFF60);
    if (!combining) width += east_asian ? 2 : 1;
    text.remove_prefix(length);
  }
  return width;
}

std::string to_utf8(char32_t code) {
  std::string text;
  Utf8::encode(code, std::back_inserter(text));
  return text;
}

std::optional<char> ascii_twin(char32_t code) {
  if (code < 0x80) return static_cast<char>(code);
  if (code >= U'！' && code <= U'～') return static_cast<char>(code - U'！' + '!');
  if (code >= 0x2000 && code <= 0x200F) return ' ';
  for (const auto& [ascii, others] : kTwins)
    if (others.find(code) != std::u32string_view::npos) return ascii;
  return std::nullopt;
}

std::string with_ascii_twins(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    if (const auto twin = ascii_twin(code)) {
      plain += *twin;
    } else {
      plain += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return plain;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

}  // namespace shoal
