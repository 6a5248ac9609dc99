// What surrounds a chart's marks: the axes, the colour bar and the legend.

#include <algorithm>
#include <cmath>

#include "host/report/drawing/chart.hpp"
#include "host/report/markup.hpp"

namespace shoal::report {
namespace {

constexpr double kTickLength = 5;
constexpr double kMinorTickLength = 2.5;
constexpr double kGap = 4;
constexpr double kLineHeight = 19;
/// From the middle of a digit down to its baseline.
constexpr double kHalfDigit = 0.35 * kFontSize;
/// This margin suffices for most charts, so their frames line up on a page.
constexpr double kLeastLeftMargin = 68;
constexpr double kLeastRightMargin = 18;
constexpr double kBarWidth = 14;
constexpr double kEntryIndent = 24;
constexpr int kBarShades = 64;

double width_of(const Tick& tick) {
  return svg::text_width(tick.text) + 0.8 * svg::text_width(tick.exponent);
}

double length_of(const Tick& tick) { return tick.text.empty() ? kMinorTickLength : kTickLength; }

std::string fitted(const std::string& text, double room) {
  std::size_t most = 80;
  while (most > 1 && svg::text_width(shortened(text, most)) > room) --most;
  return shortened(text, most);
}

}  // namespace

Chart::Margin Chart::upright_axis(const Scale& scale, double x, int side) const {
  Margin margin;
  std::string outline;
  for (const Tick& tick : scale.ticks()) {
    const double y = height_ * (1 - scale.position(tick.value));
    outline += line_outline(std::array{Point{x, y}, Point{x + side * length_of(tick), y}});
    if (tick.text.empty()) continue;
    margin.elements +=
        svg::text({x + side * (kTickLength + kGap), y + kHalfDigit},
                  side < 0 ? Anchor::kEnd : Anchor::kStart, tick.text, tick.exponent);
    margin.size = std::max(margin.size, kTickLength + kGap + width_of(tick));
  }
  margin.elements += svg::stroked(outline, {});
  margin.size += kGap;
  if (scale.label().empty()) return margin;
  const double middle = x + side * (margin.size + kLineHeight / 2);
  margin.elements +=
      svg::upright_text({middle + kHalfDigit, height_ / 2}, fitted(scale.label(), height_ + 20));
  margin.size += kLineHeight + kGap;
  return margin;
}

Chart::Margin Chart::bottom_axis() const {
  Margin margin{.size = kTickLength + 2 * kLineHeight + 2 * kGap};
  std::string outline;
  double free_from = -kLeastLeftMargin;
  for (const Tick& tick : x_.ticks()) {
    const double x = kWidth * x_.position(tick.value);
    outline += line_outline(std::array{Point{x, height_}, Point{x, height_ + length_of(tick)}});
    if (tick.text.empty() || x - width_of(tick) / 2 < free_from) continue;
    margin.elements +=
        svg::text({x, height_ + kLineHeight + 1}, Anchor::kMiddle, tick.text, tick.exponent);
    free_from = x + width_of(tick) / 2 + kGap;
  }
  margin.elements += svg::stroked(outline, {});
  margin.elements += svg::text({kWidth / 2, height_ + 2 * kLineHeight + 2}, Anchor::kMiddle,
                               fitted(x_.label(), kWidth));
  return margin;
}

Chart::Margin Chart::right_margin() const {
  Margin margin{.size = kLeastRightMargin};
  for (const Tick& tick : x_.ticks())
    margin.size =
        std::max(margin.size, kWidth * (x_.position(tick.value) - 1) + width_of(tick) / 2 + 1);
  if (!colour_bar_) return margin;

  const double left = kWidth + kLeastRightMargin;
  const double right = left + kBarWidth;
  std::string shades;
  for (int k = 0; k < kBarShades; ++k)
    shades += svg::filled(box_outline({left, height_ * (kBarShades - k) / kBarShades},
                                      {right, height_ * (kBarShades - k - 1) / kBarShades}),
                          {colour_on(colour_bar_->ramp, (k + 0.5) / kBarShades)});
  const Margin axis = upright_axis(colour_bar_->scale, right, 1);
  return {svg::seamless(shades) + svg::stroked(box_outline({left, 0}, {right, height_}), {}) +
              axis.elements,
          std::max(margin.size, right - kWidth + axis.size)};
}

Chart::Margin Chart::legend() const {
  std::string elements;
  double rows = 0;
  if (!heading_.empty())
    elements +=
        svg::text({0, kLineHeight * rows++ + kHalfDigit}, Anchor::kStart, fitted(heading_, kWidth));
  // A legend that is a little too long for one row starts above the left axis.
  double length = 0;
  for (const Entry& entry : entries_) length += kEntryIndent + svg::text_width(entry.name) + kGap;
  const double room = kWidth + kLeastRightMargin;
  const double start = length < room + kLeastLeftMargin - kGap ? std::min(0.0, room - length) : 0;
  double x = room;
  for (const auto& [whole_name, sample] : entries_) {
    const std::string name = fitted(whole_name, kWidth - kEntryIndent);
    const double width = kEntryIndent + svg::text_width(name);
    if (x + width > room) {
      x = start;
      ++rows;
    }
    elements += svg::shifted({x, kLineHeight * (rows - 1)},
                             sample + svg::text({kEntryIndent, kHalfDigit}, Anchor::kStart, name));
    x += width + kGap;
  }
  return {svg::shifted({0, kGap - kLineHeight * rows}, elements), kLineHeight * rows + 3 * kGap};
}

std::string Chart::svg(std::string_view description) const {
  const Margin left = upright_axis(y_, 0, -1);
  const Margin right = right_margin();
  const Margin top = legend();
  const Margin bottom = bottom_axis();
  const Point corner{std::ceil(std::max(left.size, kLeastLeftMargin)), top.size};
  const std::string frame = svg::stroked(box_outline({0, 0}, {kWidth, height_}), {});
  // A line along an edge, such as a probability of 0, must show above the frame.
  std::string inside = colour_bar_ ? marks_ + frame : frame + marks_;
  if (marks_.empty()) inside += svg::text({kWidth / 2, height_ / 2}, Anchor::kMiddle, "no values");
  return svg::document(
      {corner.x + kWidth + std::ceil(right.size), corner.y + height_ + bottom.size}, description,
      svg::shifted(corner,
                   inside + left.elements + bottom.elements + right.elements + top.elements));
}

}  // namespace shoal::report
