// write_keywords ROOT [--check]
// Rewrites the generated lines of the files that spell out the keywords of C++ and Python. They are
// kept in the repository, so that people and type checkers can read them. With --check it changes
// nothing, and fails if a file is out of date.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "host/options/spelling.hpp"

namespace shoal::options {
namespace {

struct KeywordType {
  std::string cpp;
  std::string python;
  std::string conversion;  ///< Its key in host/python/shoal/_options.py.
};

KeywordType type_of(const Row& row) {
  const std::string text = "std::optional<std::string>";
  switch (row.type) {
    case Type::kSwitch:
    case Type::kOffSwitch: return {"bool", "bool", "switch"};
    case Type::kCount:
    case Type::kSeed:
    case Type::kNumber:
    case Type::kPositive: return {"std::optional<Number>", "Number | None", "number"};
    case Type::kChoice:
      return {text, fmt::format(R"(Literal["{}"] | None)", fmt::join(row.choices, R"(", ")")),
              "text"};
    case Type::kText:
    case Type::kEquation: return {text, "str | None", "text"};
    case Type::kPath: return {"std::optional<std::filesystem::path>", "Path | None", "path"};
    case Type::kDevices: return {text, "Iterable[int] | int | str | None", "devices"};
    case Type::kAssignments:
      return {"std::map<std::string, Number>", "Mapping[str, Number] | None", "assignments"};
    case Type::kAxes:
    case Type::kRange: break;
  }
  throw std::logic_error(fmt::format("{} must be an argument, not a keyword", row.name));
}

std::vector<Row> keyword_rows() {
  std::vector<Row> rows;
  for (const Row& row : kTable)
    if (row.in_library == InLibrary::kKeyword) rows.push_back(row);
  return rows;
}

std::string members() {
  std::string text;
  for (const Row& row : keyword_rows()) {
    const unsigned commands = row.commands & kOnModels;
    const bool is_on = row.type == Type::kOffSwitch;
    text += fmt::format(
        "  /// {}{}.{}\n  {} {}{};\n", is_on ? "If false: " : "", help_of(row),
        commands == kOnModels ? "" : fmt::format(" For {}.", names_of_commands(commands)),
        type_of(row).cpp, row.name, row.is_switch() ? fmt::format(" = {}", is_on) : "{}");
  }
  return text;
}

std::string visits() {
  std::string text;
  for (const Row& row : keyword_rows())
    text += fmt::format("  visit(options::Name(\"{0}\"), &Options::{0});\n", row.name);
  return text;
}

std::string python_class(std::string_view name, std::string_view base, auto belongs) {
  std::string fields;
  for (const Row& row : keyword_rows())
    if (belongs(row)) fields += fmt::format("    {}: {}\n", row.name, type_of(row).python);
  return fmt::format("class {}({}, total=False):\n{}\n\n", name, base,
                     fields.empty() ? "    pass\n" : fields);
}

std::string python_keywords() {
  const auto is_common = [](const Row& row) { return (row.commands & kOnModels) == kOnModels; };
  std::string text = python_class("_CommonOptions", "Options", is_common);
  for (unsigned bit = 1; bit <= kOnModels; bit *= 2) {
    if ((bit & kOnModels) == 0) continue;
    const auto command = static_cast<Command>(bit);
    std::string name = fmt::format("{}Options", name_of(command));
    name.front() = static_cast<char>(std::toupper(name.front()));
    text += python_class(name, "_CommonOptions",
                         [&](const Row& row) { return row.is_for(command) && !is_common(row); });
  }
  text += "KINDS: dict[str, str] = {\n";
  for (const Row& row : keyword_rows())
    text += fmt::format("    \"{}\": \"{}\",\n", row.name, type_of(row).conversion);
  return text + "}\n";
}

/// Returns whether the file was up to date.
bool update(const std::filesystem::path& file, const std::string& lines, bool writes) {
  std::ostringstream content;
  content << std::ifstream(file).rdbuf();
  std::string text = content.str();
  const std::size_t opening = text.find("scripts/keywords writes these lines.");
  const std::size_t closing = text.find("End of the generated lines.");
  if (opening == std::string::npos || closing == std::string::npos)
    throw std::runtime_error(fmt::format("{} has no place for generated lines", file.string()));
  const std::size_t start = text.find('\n', opening) + 1;
  const std::size_t length = text.rfind('\n', closing) + 1 - start;
  if (text.substr(start, length) == lines) return true;
  if (writes) std::ofstream(file) << text.replace(start, length, lines);
  std::cerr << file.string()
            << (writes ? " was rewritten.\n" : " is stale. Run scripts/keywords.\n");
  return false;
}

bool update_all(const std::filesystem::path& root, bool writes) {
  bool was_current = update(root / "host/api/shoal.hpp", members(), writes);
  was_current &= update(root / "host/api/keywords.hpp", visits(), writes);
  was_current &= update(root / "host/python/shoal/_keywords.py", python_keywords(), writes);
  return was_current;
}

}  // namespace
}  // namespace shoal::options

int main(int argc, char** argv) {
  try {
    const bool writes = argc < 3;
    return shoal::options::update_all(argc > 1 ? argv[1] : ".", writes) || writes ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
