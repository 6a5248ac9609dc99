// The rules of the layout, checked against the sources themselves.

#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "host/options/spelling.hpp"
#include "host/support/files.hpp"

namespace shoal {
namespace {

namespace fs = std::filesystem;
using ::testing::IsEmpty;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& file) {
  std::istringstream text(read_file(fs::path(SHOAL_SOURCE_DIR) / file));
  Lines lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

/// The folders of the manual's table of layers, from the lowest up.
Lines layers() {
  const Lines page = lines_of("docs/development.md");
  Lines folders;
  auto line = std::ranges::find(page, "| Layer | Job |");
  for (; line != page.end() && line->starts_with('|'); ++line)
    if (line->starts_with("| `")) folders.push_back(line->substr(3, line->find('`', 3) - 3));
  return folders;
}

/// The number of layers if the file is in none.
std::size_t layer_of(const std::string& file) {
  static const Lines kLayers = layers();
  return std::ranges::find_if(kLayers,
                              [&](const auto& folder) { return file.starts_with(folder); }) -
         kLayers.begin();
}

Lines sources() {
  Lines files;
  for (const char* top : {"kernels", "analysis", "host"})
    for (const auto& entry : fs::recursive_directory_iterator(fs::path(SHOAL_SOURCE_DIR) / top))
      if (const fs::path type = entry.path().extension();
          type == ".hpp" || type == ".cpp" || type == ".cu" || type == ".cuh")
        files.push_back(entry.path().lexically_relative(SHOAL_SOURCE_DIR));
  return files;
}

/// Each line of the sources that breaks a rule, after the name of its file.
template <class Rule>
Lines offences(const Rule& is_broken) {
  Lines found;
  for (const std::string& file : sources())
    for (const std::string& line : lines_of(file))
      if (is_broken(file, line)) found.push_back(fmt::format("{}: {}", file, line));
  return found;
}

bool runs_against_layers(const std::string& file, const std::string& line) {
  constexpr std::string_view kStart = "#include \"";
  if (!line.starts_with(kStart)) return false;
  const std::string header = line.substr(kStart.size());
  return !header.starts_with("generated/") && layer_of(header) > layer_of(file);
}

TEST(Layers, HoldEverySource) {
  const Lines files = sources();
  const std::size_t count = layers().size();
  ASSERT_THAT(files, ::testing::Contains("host/cli/main.cpp"));
  for (const std::string& file : files) EXPECT_LT(layer_of(file), count) << file;
}

TEST(Layers, IncludeOnlyThoseBelow) { EXPECT_THAT(offences(runs_against_layers), IsEmpty()); }

TEST(Layers, CatchAnIncludeThatGoesUp) {
  EXPECT_TRUE(runs_against_layers("host/theory/a.cpp", R"(#include "host/ensemble/result.hpp")"));
  EXPECT_TRUE(runs_against_layers("analysis/numerics/a.cpp", R"(#include "host/model/model.hpp")"));
  EXPECT_TRUE(runs_against_layers("host/cli/a.cpp", R"(#include "../outside.hpp")"));
  EXPECT_FALSE(runs_against_layers("host/cli/a.cpp", R"(#include "host/model/model.hpp")"));
}

TEST(Layers, LeaveJsonToOutput) {
  const auto knows_json = [](const std::string& file, const std::string& line) {
    // The Python module reads a finished document, to turn it into Python's objects.
    if (file.starts_with("host/output/") || file == "host/python/fields.hpp") return false;
    return line.starts_with("#include <nlohmann") || line == R"(#include "host/output/json.hpp")" ||
           line == R"(#include "host/output/theory_json.hpp")";
  };
  EXPECT_THAT(offences(knows_json), IsEmpty());
}

TEST(Layers, LeaveTheSpellingOfFlagsToTheCommandLine) {
  Lines flags;
  for (const options::Row& row : options::kTable) flags.push_back(flag_of(row));
  const auto spells_flag = [&](const std::string& file, const std::string& line) {
    const std::string code = line.substr(0, line.find("//"));
    return !file.starts_with("host/cli/") && std::ranges::any_of(flags, [&](const auto& flag) {
      return code.find(flag) != std::string::npos;
    });
  };
  EXPECT_THAT(offences(spells_flag), IsEmpty());
}

}  // namespace
}  // namespace shoal
