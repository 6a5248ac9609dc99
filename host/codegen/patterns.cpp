#include "host/codegen/patterns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <optional>
#include <unordered_map>

namespace shoal {
namespace {

constexpr char kWholeMark = '\1';
constexpr char kFractionMark = '\2';

/// Digits in a name or in a template's argument are not numbers that a table could supply.
bool starts_number(std::string_view code, std::size_t at) {
  const char before = at > 0 ? code[at - 1] : ' ';
  if (code[at] == '-' && before == '(') return std::isdigit(code[at + 1]) != 0;
  return std::isdigit(code[at]) != 0 && std::isalnum(before) == 0 && before != '_' && before != '<';
}

std::string skeleton_of(std::string_view code, std::vector<std::string>& numbers) {
  std::string skeleton;
  for (std::size_t at = 0; at < code.size();) {
    if (!starts_number(code, at)) {
      skeleton += code[at++];
      continue;
    }
    double ignored = 0;
    const char* end = std::from_chars(&code[at], code.data() + code.size(), ignored).ptr;
    const std::string& number = numbers.emplace_back(&code[at], end);
    skeleton += number.find_first_of(".e") == std::string::npos ? kWholeMark : kFractionMark;
    at += number.size();
  }
  return skeleton;
}

/// The whole numbers as a linear function of the variable, if they are one.
std::optional<std::string> as_line(std::span<const std::string> numbers, std::string_view variable,
                                   std::span<const std::size_t> keys) {
  const auto key = [&](std::size_t m) { return static_cast<long>(keys[m]); };
  const long slope = (std::stol(numbers[1]) - std::stol(numbers[0])) / (key(1) - key(0));
  const long offset = std::stol(numbers[0]) - slope * key(0);
  for (std::size_t m = 0; m < numbers.size(); ++m)
    if (std::stol(numbers[m]) != offset + slope * key(m)) return std::nullopt;
  return fmt::format("({} + {} * {})", offset, slope, variable);
}

}  // namespace

std::vector<Pattern> Pattern::among(std::span<const std::string> pieces) {
  std::vector<Pattern> patterns;
  std::unordered_map<std::string, std::size_t> index_of;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    if (pieces[piece].empty()) continue;
    std::vector<std::string> numbers;
    const auto [entry, is_new] =
        index_of.try_emplace(skeleton_of(pieces[piece], numbers), patterns.size());
    if (is_new) patterns.emplace_back().skeleton_ = entry->first;
    Pattern& pattern = patterns[entry->second];
    pattern.members_.push_back(piece);
    pattern.numbers_.resize(numbers.size());
    for (std::size_t mark = 0; mark < numbers.size(); ++mark)
      pattern.numbers_[mark].push_back(std::move(numbers[mark]));
  }
  return patterns;
}

std::string Pattern::code(std::string_view variable, std::span<const std::size_t> keys,
                          std::string_view real) const {
  std::string tables;
  const auto stand_in = [&](std::size_t mark, bool is_whole) {
    const std::vector<std::string>& numbers = numbers_[mark];
    if (std::ranges::count(numbers, numbers.front()) == std::ssize(numbers)) return numbers.front();
    if (auto line = is_whole ? as_line(numbers, variable, keys) : std::nullopt) return *line;
    // Equal columns share a table, which tells the compiler that they are equal.
    const auto first = std::ranges::find(numbers_, numbers) - numbers_.begin();
    if (std::cmp_equal(first, mark)) {
      std::vector<std::string_view> entries(keys.back() + 1, "0");
      for (std::size_t m = 0; m < keys.size(); ++m) entries[keys[m]] = numbers[m];
      tables += fmt::format("    static constexpr {} k_{}_{}[] = {{{}}};\n",
                            is_whole ? "int" : real, variable, mark, fmt::join(entries, ", "));
    }
    return fmt::format("k_{0}_{1}[{0}]", variable, first);
  };
  std::string body;
  for (std::size_t mark = 0; const char c : skeleton_) {
    if (c == kWholeMark || c == kFractionMark) {
      body += stand_in(mark++, c == kWholeMark);
    } else {
      body += c;
    }
  }
  return tables + body;
}

}  // namespace shoal
