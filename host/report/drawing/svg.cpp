#include "host/report/drawing/svg.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/report/markup.hpp"

namespace shoal::report::svg {
namespace {

std::string opacity_attribute(double opacity) {
  return opacity == 1 ? "" : fmt::format(R"( opacity="{}")", opacity);
}

/// The width in ems of the character that starts with this byte.
double character_width(unsigned char lead) {
  if (lead >= 0xE3) return 1.05;  // Chinese, Japanese and Korean.
  if (lead >= 0xC0) return 0.7;
  if (lead >= 0x80) return 0;
  if (std::string_view("mwMW%@").find(static_cast<char>(lead)) != std::string_view::npos) return 1;
  if (lead >= 'A' && lead <= 'Z') return 0.78;
  return std::string_view(" .()fijlrt").find(static_cast<char>(lead)) == std::string_view::npos
             ? 0.6
             : 0.36;
}

}  // namespace

std::string stroked(std::string_view outline, const Pen& pen) {
  if (outline.empty()) return "";
  return fmt::format(R"(<path fill="none" stroke="{}" stroke-width="{}"{}{} d="{}"/>)"
                     "\n",
                     pen.colour, pen.width,
                     pen.dashes.empty() ? "" : fmt::format(R"( stroke-dasharray="{}")", pen.dashes),
                     opacity_attribute(pen.opacity), outline);
}

std::string filled(std::string_view outline, const Fill& fill) {
  if (outline.empty()) return "";
  return fmt::format("<path fill=\"{}\"{} d=\"{}\"/>\n", fill.colour,
                     opacity_attribute(fill.opacity), outline);
}

std::string dot(Point centre, double radius, const Fill& fill) {
  if (std::isnan(centre.x) || std::isnan(centre.y)) return "";
  return fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"{}/>\n", centre.x,
                     centre.y, radius, fill.colour, opacity_attribute(fill.opacity));
}

std::string text(Point at, Anchor anchor, std::string_view words, std::string_view exponent) {
  constexpr std::array kAnchors{"start", "middle", "end"};
  const std::string raised =
      exponent.empty()
          ? ""
          : fmt::format(R"(<tspan dy="-5" font-size="10">{}</tspan>)", escaped(exponent));
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}{}</text>\n", at.x, at.y,
                     kAnchors[static_cast<std::size_t>(anchor)], escaped(words), raised);
}

std::string upright_text(Point at, std::string_view words) {
  return fmt::format("<g transform=\"translate({:.1f} {:.1f}) rotate(-90)\">{}</g>\n", at.x, at.y,
                     text({0, 0}, Anchor::kMiddle, words));
}

double text_width(std::string_view words) {
  double ems = 0;
  for (const char byte : words) ems += character_width(static_cast<unsigned char>(byte));
  return ems * kFontSize;
}

std::string shifted(Point by, std::string_view elements) {
  return fmt::format("<g transform=\"translate({:.0f} {:.0f})\">\n{}</g>\n", by.x, by.y, elements);
}

std::string seamless(std::string_view elements) {
  return fmt::format("<g shape-rendering=\"crispEdges\">\n{}</g>\n", elements);
}

std::string document(Point size, std::string_view description, std::string_view elements) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
      R"(viewBox="0 0 {0:.0f} {1:.0f}" role="img" font-family="Helvetica, Arial, sans-serif" )"
      R"(font-size="{2}" fill="{3}" stroke-linejoin="round">
<title>{4}</title>
<rect width="{0:.0f}" height="{1:.0f}" fill="#ffffff"/>
{5}</svg>
)",
      size.x, size.y, kFontSize, kInk, escaped(description), elements);
}

}  // namespace shoal::report::svg
