#pragma once

#include <string>
#include <vector>

// A result arranged for a person to read. All strings but a figure's `svg` are plain text.

namespace shoal {
class OutputFolder;
}

namespace shoal::report {

struct Figure {
  std::string name;  ///< The stem of the figure's file name.
  std::string caption;
  std::string svg;
};

/// Rows of cells, the header first. The first column names the row.
using Table = std::vector<std::vector<std::string>>;

/// A section's parts appear in the order of these fields. A section without any is left out.
struct Section {
  std::string heading;
  std::vector<std::string> paragraphs;
  std::vector<Figure> figures;
  std::vector<Table> tables;
  std::string listing;  ///< Set in type of a fixed width.
};

struct Report {
  std::string title;
  std::string subtitle;
  std::vector<std::string> answer;  ///< The findings, a sentence or two each.
  std::vector<std::string> warnings;
  std::vector<Section> sections;
  std::vector<std::string> command;  ///< The words of the command that repeats the result, if any.
};

/// One page that holds its figures, and needs no script, font or network.
std::string html(const Report& report);

/// Adds report.html and an SVG file for each figure.
void save(const Report& report, OutputFolder& folder);

}  // namespace shoal::report
