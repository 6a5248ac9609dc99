#include "host/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <vector>

namespace shoal {
namespace {

constexpr std::size_t kLongestQuote = 200;

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

bool same_letter(char a, char b) {
  return std::tolower(static_cast<unsigned char>(a)) == std::tolower(static_cast<unsigned char>(b));
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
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
  return cost.back().back();
}

}  // namespace

std::size_t character_count(std::string_view text) {
  return text.size() - std::ranges::count_if(text, continues_character);
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && continues_character(text[offset])) --offset;
  return offset;
}

std::string excerpt(std::string_view text) {
  const bool cut = text.size() > kLongestQuote;
  std::string quote(cut ? text.substr(0, character_start(text, kLongestQuote - 3)) : text);
  std::ranges::replace_if(quote, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return cut ? quote + "..." : quote;
}

std::string suggestion(std::string_view word, std::span<const std::string> known) {
  if (known.empty()) return "None is declared.";
  const auto distance = [&](std::string_view name) {
    return edit_distance(word.substr(0, kLongestQuote), name.substr(0, kLongestQuote));
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, distance);
  if (distance(nearest) <= (std::max(word.size(), nearest.size()) + 1) / 3)
    return fmt::format("Did you mean '{}'?", excerpt(nearest));
  return fmt::format("Choose from: {}.", excerpt(fmt::to_string(fmt::join(known, ", "))));
}

}  // namespace shoal
