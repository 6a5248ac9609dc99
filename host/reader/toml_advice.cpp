#include "host/reader/toml_advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "host/reader/data/data_number.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

using Remedy = std::optional<std::string>;

std::string_view without_comment(std::string_view line) {
  return line.substr(0, line.substr(0, line.find('#')).find_last_not_of(" \t") + 1);
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  const bool quoted =
      text.size() >= 2 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  return quoted ? text.substr(1, text.size() - 2) : text;
}

/// Advice on comments and ends of statements that are written as in other languages.
Remedy on_foreign_syntax(std::string_view line, std::size_t fault) {
  const std::string_view before = line.substr(0, fault);
  const std::string_view rest = line.substr(fault);
  if (line.starts_with("```")) return "Remove this line, which is Markdown's fence around code.";
  for (const std::string_view opener : {"%", "//"})
    if (rest.starts_with(opener) &&
        (before.empty() || before.back() == ' ' || before.back() == '\t'))
      return "Start a comment with '#': " +
             excerpt(fmt::format("{}#{}", before, rest.substr(opener.size())));
  if (const std::size_t semicolon = line.find(';'); semicolon != kNowhere && semicolon <= fault)
    return "Give one key on a line, without ';': " + excerpt(line.substr(0, semicolon));
  if (rest.starts_with(':') && line.find('=') == kNowhere)
    return "Join a key and its value with '=': " +
           excerpt(fmt::format("{} = {}", trimmed(before), trimmed(rest.substr(1))));
  return std::nullopt;
}

/// Advice on a key such as dx/dt, x' or dx(t).
Remedy on_equation_key(std::string_view line, std::size_t fault) {
  const std::size_t equals = line.find('=');
  if (equals == kNowhere || fault > equals) return std::nullopt;
  std::string key(line.substr(0, equals));
  std::erase_if(key, [](char c) { return c == ' ' || c == '\t' || c == '"'; });
  const std::string_view value = unquoted(line.substr(equals + 1));
  const std::string name = key.substr(0, key.find_first_of("/('"));
  if (key.ends_with("/dt") || key.find('\'') != kNowhere)
    return "Write an equation with differentials: " +
           excerpt(
               fmt::format(R"({}{} = "({})*dt")", key.ends_with("/dt") ? "" : "d", name, value));
  if (key.ends_with(')'))
    return "A key is a bare name: " + excerpt(fmt::format(R"({} = "{}")", name, value));
  return std::nullopt;
}

/// Where the value that starts here ends, in a table or a list that may go on after it.
std::size_t end_of_value(std::string_view line, std::size_t start) {
  const bool enclosed = line.substr(0, start).find_first_of("{[") != kNowhere;
  int depth = 0;
  for (std::size_t at = start; enclosed && at < line.size(); ++at) {
    if (depth == 0 && std::string_view(",}]").find(line[at]) != kNowhere) return at;
    if (line[at] == '(') ++depth;
    if (line[at] == ')') --depth;
  }
  return line.size();
}

/// Where the value that holds the fault starts.
std::size_t start_of_value(std::string_view line, std::size_t fault) {
  std::size_t start = line.find('=') + 1;
  for (std::size_t at = start; at < fault; ++at) {
    const bool opens = line[at] == '{' || line[at] == '[';
    const bool enclosed = start > line.find('=') + 1;
    if (opens || (enclosed && (line[at] == ',' || line[at] == '='))) start = at + 1;
  }
  return std::min(line.find_first_not_of(" \t", start), line.size());
}

Remedy on_bare_value(std::string_view line, std::size_t fault) {
  if (line.find('=') >= fault) return std::nullopt;
  const std::size_t start = start_of_value(line, fault);
  std::string value(trimmed(line.substr(start, end_of_value(line, start) - start)));
  const std::string_view after = line.substr(start + value.size());
  const auto mended = [&](std::string_view with) {
    return excerpt(fmt::format("{}{}{}", line.substr(0, start), with, after));
  };
  if (value.empty())
    return trimmed(line).ends_with('=') ? Remedy("Give a value after the '='.") : std::nullopt;

  const auto [with_point, with_comma] = read_data_number(value);
  if (with_point && with_comma && with_point != with_comma)
    return fmt::format("Write the number as {} or as {}, whichever is meant.", *with_point,
                       *with_comma);
  if (with_point || with_comma)
    return "Write a number with a decimal point between digits, and no other mark: " +
           mended(fmt::to_string(with_point ? *with_point : *with_comma));

  // standard_toml has put quotes around words beyond ASCII.
  if (std::ranges::all_of(value, is_ascii) && value.find_first_of("\"'") != kNowhere)
    return std::nullopt;
  std::erase(value, '"');
  return "Put expressions and words in quotes: " + mended('"' + value + '"');
}

}  // namespace

std::string advice_on_toml(std::string_view line, std::size_t fault) {
  line = without_comment(line);
  fault = std::min(fault, line.size());
  for (const auto advise : {on_foreign_syntax, on_equation_key, on_bare_value})
    if (Remedy advice = advise(line, fault)) return *advice;
  return R"(A line is [table], key = number or key = "text"; check quotes and brackets here and )"
         "just above.";
}

}  // namespace shoal
