#pragma once

#include <string>
#include <string_view>

#include "host/report/drawing/outline.hpp"
#include "host/report/drawing/palette.hpp"

// SVG elements. They carry their look as attributes and have no ids, so that drawing programs read
// them, and any number of figures can share a page.

namespace shoal::report {

inline constexpr double kFontSize = 13;

struct Pen {
  std::string colour = kInk;
  double width = 1;
  std::string dashes;  ///< As SVG's stroke-dasharray.
  double opacity = 1;
};

struct Fill {
  std::string colour;
  double opacity = 1;
};

enum class Anchor { kStart, kMiddle, kEnd };

namespace svg {

// stroked() and filled() return nothing for an empty outline.
std::string stroked(std::string_view outline, const Pen& pen);
std::string filled(std::string_view outline, const Fill& fill);

std::string dot(Point centre, double radius, const Fill& fill);

/// `at` is on the baseline.
std::string text(Point at, Anchor anchor, std::string_view words, std::string_view exponent = "");
/// Text that is centred on `at`, and reads upwards.
std::string upright_text(Point at, std::string_view words);
/// An estimate that errs on the wide side, since the reader's font is not known.
double text_width(std::string_view words);

std::string shifted(Point by, std::string_view elements);
/// Groups the elements without anti-aliasing, which would leave hairlines between areas that touch.
std::string seamless(std::string_view elements);
/// `description` is for screen readers.
std::string document(Point size, std::string_view description, std::string_view elements);

}  // namespace svg
}  // namespace shoal::report
