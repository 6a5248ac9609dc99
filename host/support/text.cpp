#include "host/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "host/support/unicode.hpp"

namespace shoal {
namespace {

constexpr std::size_t kLongestQuote = 200;
constexpr std::size_t kLongestCompared = 48;

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

bool same_letter(char a, char b) {
  return a == b || (is_ascii_letter(a) && (a ^ b) == ('a' ^ 'A'));
}

/// Counts insertions, deletions, replacements and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  a = a.substr(0, kLongestCompared);
  b = b.substr(0, kLongestCompared);
  std::array<std::array<std::size_t, kLongestCompared + 1>, kLongestCompared + 1> cost;
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      const std::size_t replace = cost[i - 1][j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1);
      cost[i][j] = std::min({replace, cost[i - 1][j] + 1, cost[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", std::max(seconds, 0.1));
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.1f} h", seconds / 3600);
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && continues_character(text[offset])) --offset;
  return offset;
}

std::string excerpt(std::string_view text) {
  const bool cut = text.size() > kLongestQuote;
  if (cut) text = text.substr(0, character_start(text, kLongestQuote - 3));
  std::string quote;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
    if (control || code == kInvalidCharacter) {
      quote += control ? ' ' : '?';
    } else {
      quote += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return cut ? quote + "..." : quote;
}

std::optional<std::string> nearest(std::string_view word, std::span<const std::string> known) {
  if (known.empty()) return std::nullopt;
  std::vector<std::size_t> distances;
  distances.reserve(known.size());
  for (const std::string& name : known) distances.push_back(edit_distance(word, name));
  const auto least = std::ranges::min_element(distances);
  const std::string& name = known[least - distances.begin()];
  const std::size_t compared = std::min(std::max(word.size(), name.size()), kLongestCompared);
  return *least <= (compared + 1) / 3 ? std::optional(name) : std::nullopt;
}

std::string suggestion(std::string_view word, std::span<const std::string> known) {
  if (known.empty()) return "None is declared.";
  if (const auto name = nearest(word, known))
    return fmt::format("Did you mean '{}'?", excerpt(*name));
  return fmt::format("Choose from: {}.", excerpt(fmt::to_string(fmt::join(known, ", "))));
}

}  // namespace shoal
