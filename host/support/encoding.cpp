#include "host/support/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "host/support/unicode.hpp"

namespace shoal {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// The bytes as UTF-8; nothing if they are invalid in the encoding, or the system lacks it.
std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);

  constexpr std::size_t kMostGrowth = 3;
  std::string text(kMostGrowth * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(handle, &from, &unread, &to, &room);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

/// Detects UTF-16 or UTF-32, by the byte-order mark or else by the zero bytes in ASCII characters.
/// Returns null for any other encoding.
const char* wide_encoding(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> kMarks{
      {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
       {"\xFF\xFE", "UTF-16LE"},
       {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, encoding] : kMarks)
    if (bytes.starts_with(mark)) return encoding;

  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros.at(i % 2) += bytes[i] == '\0' ? 1 : 0;
  if (zeros[1] > bytes.size() / 8 + 4 * zeros[0]) return "UTF-16LE";
  if (zeros[0] > bytes.size() / 8 + 4 * zeros[1]) return "UTF-16BE";
  return nullptr;
}

std::string with_plain_line_ends(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') plain += text[i];
    if (text[i] == '\r' && !text.substr(i + 1).starts_with('\n')) plain += '\n';
  }
  return plain;
}

/// Removes the first line from the text and returns it, with its "\n".
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
  text.remove_prefix(line.size());
  return line;
}

template <class Visit>
void for_each_line(std::string_view text, const Visit& visit) {
  while (!text.empty()) visit(take_line(text));
}

/// Whether this is a UTF-8 file to which some lines were added in a code page. A few words of GBK
/// are valid UTF-8 by chance, so one such line proves nothing.
bool is_mostly_utf8(std::string_view text) {
  std::ptrdiff_t votes = 0;
  for_each_line(text, [&](std::string_view line) {
    if (!std::ranges::all_of(line, is_ascii)) votes += is_utf8(line) ? 1 : -1;
  });
  return votes >= 0;
}

/// Common Chinese characters are pairs of high bytes. Western accents stand alone, or inside a
/// word.
bool looks_chinese(std::string_view text) {
  std::ptrdiff_t votes = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (is_ascii(text[i])) continue;
    const bool is_sign_or_greek = static_cast<unsigned char>(text[i]) <= 0xA9;
    const bool in_word = i > 0 && i + 2 < text.size() && is_ascii_letter(text[i - 1]) &&
                         is_ascii_letter(text[i + 2]);
    votes += !is_ascii(text[i + 1]) && (is_sign_or_greek || !in_word) ? 1 : -1;
    ++i;
  }
  return votes > 0;
}

std::vector<std::string> from_code_pages(std::string_view text) {
  std::vector<std::string> readings;
  // GB18030 includes GBK.
  for (const char* encoding : {"GB18030", "CP1252"})
    if (auto reading = convert(text, encoding)) readings.push_back(std::move(*reading));
  if (!looks_chinese(text)) std::ranges::reverse(readings);
  // Latin-1 has a character for every byte, so a comment in a third code page does no harm.
  if (readings.empty())
    if (auto reading = convert(text, "ISO-8859-1")) readings.push_back(std::move(*reading));
  return readings;
}

std::vector<std::string> from_mixed_lines(std::string_view text) {
  std::string others;
  for_each_line(text, [&](std::string_view line) {
    if (!is_utf8(line)) others += line;
  });
  std::vector<std::string> readings = from_code_pages(others);
  for (std::string& reading : readings) {
    std::string_view decoded = reading;
    std::string whole;
    for_each_line(
        text, [&](std::string_view line) { whole += is_utf8(line) ? line : take_line(decoded); });
    reading = std::move(whole);
  }
  return readings;
}

}  // namespace

std::vector<std::string> decode_text(std::string_view bytes) {
  std::optional<std::string> narrowed;
  if (const char* encoding = wide_encoding(bytes)) {
    narrowed = convert(bytes, encoding);
    if (!narrowed) return {};
    bytes = *narrowed;
  }
  if (bytes.find('\0') != std::string_view::npos) return {};

  const bool marked = bytes.starts_with(kUtf8Mark);
  while (bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
  if (bytes.ends_with('\x1A')) bytes.remove_suffix(1);  // The end-of-file mark of DOS tools.
  std::string text = with_plain_line_ends(bytes);
  if (is_utf8(text)) return {std::move(text)};
  return marked || is_mostly_utf8(text) ? from_mixed_lines(text) : from_code_pages(text);
}

}  // namespace shoal
