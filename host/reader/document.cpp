#include "host/reader/document.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <utility>

#include "host/reader/toml_advice.hpp"
#include "host/reader/toml_text.hpp"
#include "host/support/text.hpp"
#include "host/support/unicode.hpp"

namespace shoal {
namespace {

std::string_view line_of(std::string_view text, std::size_t line) {
  std::size_t start = 0;
  for (std::size_t i = 1; i < line; ++i) {
    start = text.find('\n', start);
    if (start++ == std::string_view::npos) return {};
  }
  return text.substr(start, text.find_first_of("\r\n", start) - start);
}

/// The parser counts columns in characters, from 1.
std::size_t offset_of(std::string_view line, std::size_t column) {
  std::size_t offset = 0;
  for (std::size_t i = 1; i < column && offset < line.size(); ++i)
    offset += first_character(line.substr(offset)).length;
  return offset;
}

[[noreturn]] void refuse_syntax(const toml::parse_error& error, std::string_view written,
                                std::string_view parsed, const std::string& file) {
  const auto [number, column] = error.source().begin;
  const std::string_view line = line_of(parsed, number);
  const bool repeated = error.description().find("redefine") != std::string_view::npos;
  Place{file, number, "", std::string(line_of(written, number))}.refuse(
      "this is not valid TOML (" + excerpt(error.description()) + ")",
      repeated ? "Give each key and each [table] once; repeat impulses as [[impulse]]."
               : advice_on_toml(line, offset_of(line, column)));
}

Entry convert(const toml::node& node, std::string name, const std::string& key,
              const std::string& file) {
  Entry entry{.name = std::move(name), .place = {file, node.source().begin.line, key, ""}};
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [member, value] : *table) members.emplace_back(&member, &value);
    std::ranges::stable_sort(members, [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [member, value] : members) {
      const std::string own(member->str());
      entry.children.push_back(
          convert(*value, own, excerpt(key.empty() ? own : fmt::format("{}.{}", key, own)), file));
    }
  } else if (const auto* array = node.as_array()) {
    entry.type = Entry::Type::kArray;
    entry.children.reserve(array->size());
    for (const toml::node& element : *array)
      entry.children.push_back(convert(element, "", key, file));
  } else if (const auto* string = node.as_string()) {
    entry.type = Entry::Type::kString;
    entry.place.text = string->get();
  } else if (const auto* integer = node.as_integer()) {
    entry.type = Entry::Type::kNumber;
    entry.integer = integer->get();
    entry.number = static_cast<double>(integer->get());
    entry.place.text = fmt::to_string(integer->get());
  } else if (const auto* real = node.as_floating_point()) {
    entry.type = Entry::Type::kNumber;
    entry.number = real->get();
    entry.place.text = fmt::to_string(real->get());
  } else {
    entry.type = Entry::Type::kOther;
    if (const auto* truth = node.as_boolean()) entry.place.text = fmt::to_string(truth->get());
  }
  return entry;
}

/// How the entry would be written under another name.
std::string line_for(const Entry& entry, const std::string& name, bool at_top) {
  const std::string value = excerpt(entry.place.text);
  if (entry.type == Entry::Type::kString) return fmt::format(R"({} = "{}")", name, value);
  if (entry.type == Entry::Type::kNumber) return fmt::format("{} = {}", name, value);
  if (!at_top) return name + " = ...";
  return entry.type == Entry::Type::kArray ? "[[" + name + "]]" : '[' + name + ']';
}

}  // namespace

const std::vector<Entry>& Entry::table() const {
  if (type != Type::kTable)
    place.refuse("this must be a table",
                 fmt::format("Write it as [{}] on a line of its own, or as {{ key = value }}.",
                             excerpt(place.key)));
  return children;
}

const std::vector<Entry>& Entry::array() const {
  if (type != Type::kArray) place.refuse("this must be a list", "Write it in brackets: [a, b].");
  return children;
}

const Place& Entry::string() const {
  if (type != Type::kString) place.refuse("this must be text", "Put it in quotes.");
  return place;
}

const Entry* Entry::find(std::string_view key) const {
  const auto found = std::ranges::find(table(), key, &Entry::name);
  return found == children.end() ? nullptr : &*found;
}

const std::vector<Entry>& Entry::section(std::string_view key) const {
  static const std::vector<Entry> none;
  const Entry* found = find(key);
  return found ? found->table() : none;
}

const Entry& Entry::require(std::string_view key, std::string_view example) const {
  if (const Entry* found = find(key)) return *found;
  place.refuse(fmt::format("'{}' is missing", key), fmt::format("Add it, as in: {}", example));
}

void Entry::allow_only(const std::vector<std::string>& keys) const {
  for (const Entry& child : table()) {
    if (std::ranges::find(keys, child.name) != keys.end()) continue;
    std::string remedy = suggestion(child.name, keys);
    if (const auto meant = nearest(child.name, keys))
      remedy += " Write: " + line_for(child, *meant, place.key.empty());
    child.place.refuse(fmt::format("unknown {} '{}'", child.children.empty() ? "key" : "table",
                                   excerpt(child.name)),
                       remedy);
  }
}

Entry parse_document(std::string_view text, const std::string& file) {
  const std::string standard = standard_toml(text, file);
  try {
    return convert(toml::parse(standard), "", "", file);
  } catch (const toml::parse_error& error) {
    refuse_syntax(error, text, standard, file);
  }
}

}  // namespace shoal
