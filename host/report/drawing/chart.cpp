// The marks inside a chart's frame.

#include "host/report/drawing/chart.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace shoal::report {
namespace {

constexpr double kSampleWidth = 20;
constexpr double kNarrowestBar = 2;
constexpr double kRugLength = 6;
/// Cells of one shade share a path, which keeps large maps small.
constexpr int kShades = 128;
constexpr int kUndefinedShade = -1;

std::string segment(Point from, Point to) { return line_outline(std::array{from, to}); }

}  // namespace

Chart::Chart(Scale x, Scale y, double height)
    : x_(std::move(x)), y_(std::move(y)), height_(height) {}

Point Chart::place(double x, double y) const {
  return {kWidth * x_.position(x), height_ * (1 - y_.position(y))};
}

std::vector<Point> Chart::place(Numbers x, Numbers y) const {
  std::vector<Point> points(std::min(x.size(), y.size()));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = place(x[i], y[i]);
  return points;
}

void Chart::explain(const std::string& name, std::string sample) {
  if (!name.empty()) entries_.push_back({name, std::move(sample)});
}

void Chart::explain(const std::string& name, const Pen& pen) {
  explain(name, svg::stroked(segment({0, 0}, {kSampleWidth, 0}), pen));
}

void Chart::explain(const std::string& name, const Fill& fill) {
  explain(name, svg::filled(box_outline({0, -5}, {kSampleWidth, 5}), fill));
}

void Chart::line(Numbers x, Numbers y, const Pen& pen, const std::string& name) {
  marks_ += svg::stroked(line_outline(place(x, y)), pen);
  explain(name, pen);
}

void Chart::band(Numbers x, Numbers low, Numbers high, const Fill& fill, const std::string& name) {
  marks_ += svg::filled(band_outline(place(x, low), place(x, high)), fill);
  explain(name, fill);
}

void Chart::dots(Numbers x, Numbers y, double radius, const Fill& fill, const std::string& name) {
  for (const Point point : place(x, y)) marks_ += svg::dot(point, radius, fill);
  explain(name, svg::dot({kSampleWidth - radius - 2, 0}, radius, fill));
}

void Chart::bars(Numbers edges, Numbers heights, const Fill& fill) {
  std::string outline;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (heights[i] == 0) continue;
    const Point left = place(edges[i], 0);
    const Point right = place(edges[i + 1], heights[i]);
    const double widening = std::max(0.0, kNarrowestBar - (right.x - left.x)) / 2;
    outline += box_outline({left.x - widening, left.y}, {right.x + widening, right.y});
  }
  marks_ += svg::filled(outline, fill);
}

void Chart::rug(Numbers x, const Pen& pen, const std::string& name) {
  std::set<double> columns;
  for (const double value : x) columns.insert(std::round(2 * place(value, 0).x) / 2);
  std::string outline;
  for (const double column : columns) outline += segment({column, 0}, {column, kRugLength});
  marks_ += svg::stroked(outline, pen);
  explain(name, svg::stroked(segment({kSampleWidth - 4, -4}, {kSampleWidth - 4, 4}), pen));
}

void Chart::rules(Numbers x, const Pen& pen, const std::string& name) {
  for (const double value : x) {
    const double column = place(value, 0).x;
    marks_ += svg::stroked(segment({column, 0}, {column, height_}), pen);
  }
  explain(name, pen);
}

void Chart::cells(Numbers x_edges, Numbers y_edges, Numbers values, Scale colours, Ramp ramp) {
  const std::size_t columns = x_edges.size() - 1;
  const auto shade_at = [&](std::size_t column, std::size_t row) {
    const double position = colours.position(values[row * columns + column]);
    return std::isnan(position) ? kUndefinedShade
                                : static_cast<int>(std::lround(position * kShades));
  };
  std::map<int, std::string> outlines;
  for (std::size_t row = 0; row + 1 < y_edges.size(); ++row) {
    for (std::size_t first = 0, end = 0; first < columns; first = end) {
      const int shade = shade_at(first, row);
      while (end < columns && shade_at(end, row) == shade) ++end;
      outlines[shade] +=
          box_outline(place(x_edges[first], y_edges[row]), place(x_edges[end], y_edges[row + 1]));
    }
  }
  std::string elements;
  for (const auto& [shade, outline] : outlines)
    elements += svg::filled(
        outline, {shade == kUndefinedShade ? kGrey : colour_on(ramp, 1.0 * shade / kShades)});
  marks_ += svg::seamless(elements);
  if (outlines.contains(kUndefinedShade)) explain("no value", Fill{kGrey});
  colour_bar_ = {std::move(colours), ramp};
}

}  // namespace shoal::report
