#include "host/options/spelling.hpp"

#include <fmt/args.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <vector>

namespace shoal::options {
namespace {

/// "a, b and c"
std::string listed(std::vector<std::string_view> words, std::string_view conjunction) {
  const std::string_view last = words.back();
  words.pop_back();
  if (words.empty()) return std::string(last);
  return fmt::format("{} {} {}", fmt::join(words, ", "), conjunction, last);
}

/// The value as a caller of the library would write it.
std::string as_argument(const Row& row, std::string_view value) {
  const std::string_view name = value.substr(0, value.find('='));
  const std::string_view rest = value.substr(std::min(name.size() + 1, value.size()));
  switch (row.type) {
    case Type::kSwitch:
    case Type::kOffSwitch:
    case Type::kCount:
    case Type::kSeed:
    case Type::kNumber:
    case Type::kPositive: return std::string(value);
    case Type::kAssignments: return fmt::format(R"({{"{}": {}}})", name, rest);
    case Type::kAxes: return fmt::format(R"({{"{}": "{}"}})", name, rest);
    case Type::kRange:
      return fmt::format(R"("{}", low={}, high={})", name, rest.substr(0, rest.find(':')),
                         rest.substr(rest.find(':') + 1));
    case Type::kChoice:
    case Type::kText:
    case Type::kPath:
    case Type::kDevices:
    case Type::kEquation: break;
  }
  return fmt::format(R"("{}")", value);
}

}  // namespace

std::string flag_of(const Row& row) {
  std::string flag = fmt::format("--{}{}", row.type == Type::kOffSwitch ? "no-" : "", row.name);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

Message mention(const Row& row) {
  // In the library a range is three arguments, of which this is the first.
  return Message::spelled(flag_of(row),
                          std::string(row.type == Type::kRange ? "parameter" : row.name));
}

Message mention(const Row& row, std::string_view value) {
  const std::string_view quote = row.type == Type::kEquation ? "\"" : "";
  return Message::spelled(
      fmt::format("{0} {1}{2}{1}", flag_of(row), quote, value),
      fmt::format("{}={}", mention(row).with_keywords(), as_argument(row, value)));
}

Message mention_entry(const Row& row, std::string_view name) {
  const bool is_map = row.type == Type::kAssignments || row.type == Type::kAxes;
  return Message::spelled(fmt::format("{} {}", flag_of(row), name),
                          is_map ? fmt::format(R"({}["{}"])", row.name, name)
                                 : fmt::format("{} {}", mention(row).with_keywords(), name));
}

std::string_view name_of(Command command) {
  return kCommandNames.at(std::countr_zero(static_cast<unsigned>(command)));
}

std::string help_of(const Row& row) {
  return row.help.empty() ? listed({row.choices.begin(), row.choices.end()}, "or")
                          : std::string(row.help);
}

std::string names_of_commands(unsigned commands) {
  std::vector<std::string_view> names;
  for (std::size_t bit = 0; bit < kCommandNames.size(); ++bit)
    if ((commands >> bit & 1U) != 0) names.push_back(kCommandNames.at(bit));
  return listed(names, "and");
}

Message remedy_elsewhere(const Row& row) {
  fmt::dynamic_format_arg_store<fmt::format_context> flags;
  fmt::dynamic_format_arg_store<fmt::format_context> keywords;
  for (const Row& other : kTable) {
    const std::string name(other.name);
    flags.push_back(fmt::arg(name.c_str(), flag_of(other)));
    keywords.push_back(fmt::arg(name.c_str(), name));
  }
  return Message::spelled(fmt::vformat(row.elsewhere, flags),
                          fmt::vformat(row.elsewhere, keywords));
}

}  // namespace shoal::options
