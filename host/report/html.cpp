#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "host/options/spelling.hpp"
#include "host/report/markup.hpp"
#include "host/report/report.hpp"
#include "host/support/version.hpp"

namespace shoal::report {
namespace {

/// The most figures in one section. More would make the page slow to open, and would go unread.
constexpr std::size_t kMostFigures = 24;

// Every rule is confined to the report's element, since a notebook shows it inside its own page.
constexpr std::string_view kStyle = R"(
.shoal { max-width: 1120px; margin: 0 auto; padding: 12px 20px 40px; background: #fff;
  color: #1a1a1a; font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere }
.shoal h1 { margin: 16px 0 4px; font-size: 28px; line-height: 1.2 }
.shoal h2 { margin: 36px 0 12px; padding-bottom: 4px; border-bottom: 1px solid #ddd; font-size: 20px }
.shoal p { margin: 8px 0 }
.shoal header p, .shoal figcaption, .shoal footer { color: #555; font-size: 14px }
.shoal footer { margin-top: 32px }
.shoal .answer, .shoal .warnings { margin: 16px 0; padding: 6px 16px; border-left: 4px solid }
.shoal .answer { border-color: #0072b2; background: #eef6fb; font-size: 17px }
.shoal .warnings { border-color: #d55e00; background: #fdf3ea }
.shoal .figures { display: grid; gap: 20px 32px; margin: 12px 0 20px;
  grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)) }
.shoal figure { margin: 0; break-inside: avoid }
.shoal svg { display: block; max-width: 100%; height: auto }
.shoal .tables { display: flex; flex-wrap: wrap; gap: 16px 48px; align-items: start;
  margin: 12px 0; overflow-x: auto }
.shoal table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums;
  white-space: nowrap }
.shoal th, .shoal td { padding: 3px 12px; border-bottom: 1px solid #e6e6e6; text-align: right }
.shoal th { border-color: #1a1a1a }
.shoal tr > :first-child { padding-left: 0; text-align: left }
.shoal pre { padding: 12px 16px; background: #f6f6f6; font-size: 13px; overflow-x: auto }
.shoal pre.command { white-space: pre-wrap }
)";

std::string element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>", tag, escaped(text));
}

std::string elements(std::string_view tag, std::span<const std::string> texts) {
  std::string markup;
  for (const std::string& text : texts) markup += element(tag, text);
  return markup;
}

/// Wraps the content in a div of class `kind`. Empty content gives no div.
std::string block(std::string_view kind, std::string_view content) {
  return content.empty() ? "" : fmt::format("<div class=\"{}\">\n{}</div>\n", kind, content);
}

std::string figures_markup(std::span<const Figure> figures) {
  std::string markup;
  for (const Figure& figure : figures.first(std::min(figures.size(), kMostFigures)))
    markup +=
        fmt::format("<figure>\n{}{}</figure>\n", figure.svg, element("figcaption", figure.caption));
  markup = block("figures", markup);
  if (figures.size() > kMostFigures)
    markup += element("p", fmt::format("These are the first {} of {} figures. {} writes all of "
                                       "them as SVG files.",
                                       kMostFigures, figures.size(), option("out")));
  return markup;
}

std::string tables_markup(std::span<const Table> tables) {
  std::string markup;
  for (const Table& table : tables) {
    if (table.size() < 2) continue;
    markup += "<table>\n";
    for (const auto& row : table)
      markup += fmt::format("<tr>{}</tr>\n", elements(&row == table.data() ? "th" : "td", row));
    markup += "</table>\n";
  }
  return block("tables", markup);
}

std::string section_markup(const Section& section) {
  const std::string content = elements("p", section.paragraphs) + figures_markup(section.figures) +
                              tables_markup(section.tables) +
                              (section.listing.empty() ? "" : element("pre", section.listing));
  if (content.empty()) return "";
  return fmt::format("<section>\n{}\n{}</section>\n", element("h2", section.heading), content);
}

}  // namespace

std::string html(const Report& report) {
  std::string body = fmt::format("<header>{}{}</header>\n", element("h1", report.title),
                                 element("p", report.subtitle));
  body += block("answer", elements("p", report.answer));
  std::string warnings;
  for (const std::string& warning : report.warnings)
    warnings += fmt::format("<p><strong>Warning.</strong> {}</p>\n", escaped(warning));
  body += block("warnings", warnings);
  for (const Section& section : report.sections) body += section_markup(section);
  if (!report.command.empty())
    body += fmt::format(
        "<section>\n<h2>To repeat this</h2>\n<pre class=\"command\">{}</pre></section>\n",
        escaped(shell_line(report.command)));

  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{}
<style>{}</style>
</head>
<body>
<main class="shoal">
{}<footer>Made by Shoal {}.</footer>
</main>
</body>
</html>
)",
                     element("title", report.title), kStyle, body, version());
}

}  // namespace shoal::report
