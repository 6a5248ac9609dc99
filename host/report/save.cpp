#include <fmt/format.h>

#include <set>

#include "host/output/output_folder.hpp"
#include "host/report/markup.hpp"
#include "host/report/report.hpp"

namespace shoal::report {
namespace {

/// The name in lower case, because Windows and macOS treat x.svg and X.svg as one file.
std::string folded(std::string name) {
  for (char& c : name)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return name;
}

}  // namespace

void save(const Report& report, OutputFolder& folder) {
  std::set<std::string> taken;
  for (const Section& section : report.sections) {
    for (const Figure& figure : section.figures) {
      const std::string stem = file_stem(figure.name);
      std::string name = stem + ".svg";
      for (int copy = 2; !taken.insert(folded(name)).second; ++copy)
        name = fmt::format("{}-{}.svg", stem, copy);
      folder.add_sealed(name, figure.svg);
    }
  }
  folder.add_sealed("report.html", html(report));
}

}  // namespace shoal::report
