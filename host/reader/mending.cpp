#include "host/reader/mending.hpp"

#include <algorithm>
#include <optional>

#include "host/support/text.hpp"

namespace shoal {
namespace {

struct Edit {
  std::size_t start = 0;
  std::size_t end = 0;
  std::string replacement;
};

/// Applies the edit, if any, that is due at each token, as far as a message can show.
std::string edited(const std::string& text, std::span<const Token> tokens, std::size_t first,
                   const std::function<std::optional<Edit>(std::size_t)>& edit_at) {
  constexpr std::size_t kBytesBefore = 100;
  constexpr std::size_t kTokensAfter = 200;
  std::string mended;
  std::size_t copied = 0;
  for (std::size_t i = first; i < std::min(tokens.size() - 1, first + kTokensAfter); ++i) {
    const std::optional<Edit> edit = edit_at(i);
    if (!edit) continue;
    if (i == first && edit->start > kBytesBefore) {
      copied = character_start(text, edit->start - kBytesBefore);
      mended = "...";
    }
    mended += text.substr(copied, edit->start - copied) + edit->replacement;
    copied = edit->end;
  }
  return excerpt(mended + text.substr(copied));
}

bool has_time_argument(std::span<const Token> tokens, std::size_t name) {
  return name + 3 < tokens.size() && tokens[name + 1].text == "(" && tokens[name + 2].text == "t" &&
         tokens[name + 3].text == ")";
}

/// Whether a product that starts at this token would lose its later factors without brackets.
bool is_divisor_or_exponent(std::span<const Token> tokens, std::size_t position) {
  if (position == 0) return false;
  const std::string& sign = tokens[position - 1].text;
  return sign == "/" || sign == "^" || sign == "**";
}

}  // namespace

std::string with_products_spelt(const std::string& text, std::span<const Token> tokens,
                                std::size_t first, const IsValue& is_value) {
  const auto lacks_times = [&](std::size_t i) {
    const Token& previous = tokens[i - 1];
    if (previous.type == Token::Type::kOperator && previous.text != ")") return false;
    if (tokens[i].text != "(") return tokens[i].type == Token::Type::kName;
    return previous.type != Token::Type::kName ||
           (!has_time_argument(tokens, i - 1) && is_value(previous.text));
  };
  bool may_need_brackets = false;
  const std::string mended = edited(text, tokens, first, [&](std::size_t i) -> std::optional<Edit> {
    if (i > first && !lacks_times(i)) return std::nullopt;
    may_need_brackets = may_need_brackets || is_divisor_or_exponent(tokens, i - 1);
    return Edit{tokens[i - 1].end, tokens[i].offset, "*"};
  });
  return may_need_brackets ? mended + "\n  A divisor or exponent of several factors needs brackets."
                           : mended;
}

std::string without_time_arguments(const std::string& text, std::span<const Token> tokens,
                                   std::size_t first, const IsValue& is_value) {
  return edited(text, tokens, first, [&](std::size_t i) -> std::optional<Edit> {
    const bool named = tokens[i].type == Token::Type::kName && has_time_argument(tokens, i);
    if (!named || (i > first && !is_value(tokens[i].text))) return std::nullopt;
    return Edit{tokens[i].end, tokens[i + 3].end, ""};
  });
}

std::string with_name_replaced(const std::string& text, std::span<const Token> tokens,
                               std::size_t first, const std::string& replacement) {
  const bool is_product = replacement.find('*') != std::string::npos;
  return edited(text, tokens, first, [&](std::size_t i) -> std::optional<Edit> {
    if (tokens[i].text != tokens[first].text) return std::nullopt;
    const bool bracketed = is_product && is_divisor_or_exponent(tokens, i);
    return Edit{tokens[i].offset, tokens[i].end, bracketed ? '(' + replacement + ')' : replacement};
  });
}

}  // namespace shoal
