#include "host/report/scan/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/output/text_table.hpp"
#include "host/report/figure.hpp"

namespace shoal::report {
namespace {

constexpr std::size_t kMostDots = 60;
constexpr std::array kDashes{"", "7 4", "2 3", "9 3 2 3", "12 6", "2 7"};

Scale grid_scale(const Axis& axis) {
  return {axis.name, axis.values, spacing_of_grid(axis.values)};
}

/// Cell edges lie halfway between the values as drawn. The end cells are centred on their values.
std::vector<double> cell_edges(const Axis& axis) {
  const Scale scale = grid_scale(axis);
  const std::vector<double>& values = axis.values;
  std::vector<double> places{0};
  for (std::size_t i = 1; i < values.size(); ++i)
    places.push_back((scale.position(values[i - 1]) + scale.position(values[i])) / 2);
  places.push_back(2 - places.back());
  places.front() = -places[1];
  for (double& place : places) place = scale.value_at(place);
  return places;
}

class Painter {
 public:
  Painter(const ScanSummary& summary, std::size_t measure, const std::vector<Boundary>& boundaries)
      : summary_(summary),
        index_(measure),
        measure_(summary.measures()[measure]),
        boundaries_(boundaries) {
    for (std::size_t slice = 0; slice < summary.slices().size(); ++slice) {
      append(values_, summary.sheet(measure, slice));
      for (const auto end : {&Reading::low, &Reading::high})
        append(bounds_, summary.sheet(measure, slice, end));
    }
  }

  bool has_values() const {
    return std::ranges::any_of(values_, [](double value) { return std::isfinite(value); });
  }

  Figure lines(std::size_t slice) const {
    const std::vector<double>& x = summary_.x().values;
    const Scale scale = line_scale();
    Chart chart(grid_scale(summary_.x()).padded(0.03, false), scale);
    if (measure_.is_rate())
      chart.line(std::array{x.front(), x.back()}, std::array{0.0, 0.0}, {kGrey});
    for (std::size_t row = 0; row < summary_.y().values.size(); ++row) draw_row(chart, slice, row);
    if (!summary_.is_plane()) {
      for (const std::size_t b : boundaries_in(slice))
        chart.rules(boundaries_[b].in_slice[slice].x, boundary_pen(b, kVermilion), legend_of(b));
    }
    return finish(
        chart, "line", slice,
        fmt::format("against {}{}.{}", summary_.x().name,
                    is_simulated() ? ", with its 95% interval" : "", scale_remark(scale, values_)));
  }

  Figure map(std::size_t slice) const {
    const Axis& x = summary_.x();
    const Axis& y = summary_.y();
    const std::vector<double> x_edges = cell_edges(x);
    const std::vector<double> y_edges = cell_edges(y);
    Chart chart({x.name, x_edges, spacing_of_grid(x.values)},
                {y.name, y_edges, spacing_of_grid(y.values)});
    const Scale colours = colour_scale();
    chart.cells(x_edges, y_edges, summary_.sheet(index_, slice), colours,
                changes_sign() ? Ramp::kDiverging : Ramp::kSequential);
    for (const std::size_t b : boundaries_in(slice)) {
      const Contour& contour = boundaries_[b].in_slice[slice];
      // The white rim keeps the line visible on every colour.
      chart.line(contour.x, contour.y, {"#ffffff", 4});
      chart.line(contour.x, contour.y, boundary_pen(b, kInk), legend_of(b));
    }
    return finish(chart, "map", slice,
                  fmt::format("over {} and {}.{}", x.name, y.name, scale_remark(colours, values_)));
  }

 private:
  bool is_simulated() const { return measure_.kind != Measure::Kind::kTheory; }

  bool changes_sign() const {
    const auto& [least, greatest] = summary_.range(index_);
    return least.reading.value < 0 && greatest.reading.value > 0;
  }

  Scale line_scale() const {
    if (measure_.kind == Measure::Kind::kProbability)
      return probability_scale(measure_.label(), values_, bounds_).padded();
    std::vector<double> shown = bounds_;
    append(shown, values_);
    if (measure_.is_rate()) shown.push_back(0);
    return Scale(measure_.label(), shown,
                 measure_.is_rate() ? Spacing::kLinear : spacing_of_data(values_))
        .padded();
  }

  /// All slices share one colour scale, so that they can be compared.
  Scale colour_scale() const {
    if (measure_.kind == Measure::Kind::kProbability)
      return probability_scale(measure_.label(), values_);
    std::vector<double> shown = values_;
    if (changes_sign())
      for (const double value : values_) shown.push_back(-value);
    return {measure_.label(), shown, spacing_of_data(shown)};
  }

  void draw_row(Chart& chart, std::size_t slice, std::size_t row) const {
    const std::vector<double>& x = summary_.x().values;
    const auto part = [&](double Reading::* which) {
      const std::vector<double> sheet = summary_.sheet(index_, slice, which);
      const auto numbers = std::span(sheet).subspan(row * x.size(), x.size());
      return std::vector(numbers.begin(), numbers.end());
    };
    const char* colour = kDistinctColours[row];
    std::string name = is_simulated() ? "simulation" : "theory";
    if (summary_.is_plane()) name = describe({{summary_.y().name, summary_.y().values[row]}});
    if (is_simulated())
      chart.band(x, part(&Reading::low), part(&Reading::high), {colour, kIntervalFill.opacity});
    chart.line(x, part(&Reading::value), {colour, 1.8, kDashes[row]}, name);
    if (x.size() <= kMostDots) chart.dots(x, part(&Reading::value), 2.5, {colour});
  }

  /// The boundaries to draw in a slice. The figure of a rate shows only that rate's boundary.
  std::vector<std::size_t> boundaries_in(std::size_t slice) const {
    std::vector<std::size_t> shown;
    for (std::size_t b = 0; b < boundaries_.size(); ++b)
      if (!boundaries_[b].in_slice[slice].x.empty() &&
          (!measure_.is_rate() || boundaries_[b].name == measure_.name))
        shown.push_back(b);
    return shown;
  }

  static Pen boundary_pen(std::size_t boundary, const char* colour) {
    return {colour, 1.6, kDashes[boundary % kDashes.size()]};
  }

  std::string legend_of(std::size_t boundary) const {
    return fmt::format("theory: {} = 0", boundaries_[boundary].name);
  }

  Figure finish(Chart& chart, std::string_view form, std::size_t slice,
                std::string_view rest_of_caption) const {
    constexpr std::array kPrefixes{"extinction-", "mean-", "", "", "mean-time-"};
    const bool sliced = summary_.slices().size() > 1;
    if (sliced) chart.set_heading(describe(summary_.slices()[slice]));
    return make_figure(
        fmt::format("{}-{}{}{}", form, kPrefixes[static_cast<std::size_t>(measure_.kind)],
                    measure_.name, sliced ? fmt::format("-{}", slice + 1) : ""),
        chart,
        fmt::format("The {}{}{} {}", is_simulated() ? "" : "theory's ", measure_.label(),
                    measure_.is_final() ? " at the end of the run," : "", rest_of_caption));
  }

  const ScanSummary& summary_;
  std::size_t index_;
  const Measure& measure_;
  const std::vector<Boundary>& boundaries_;
  std::vector<double> values_;  ///< The measure's values in all slices.
  std::vector<double> bounds_;
};

}  // namespace

std::vector<Figure> scan_figures(const ScanSummary& summary, std::size_t measure,
                                 const std::vector<Boundary>& boundaries) {
  const Painter painter(summary, measure, boundaries);
  std::vector<Figure> figures;
  if (!painter.has_values()) return figures;
  for (std::size_t slice = 0; slice < summary.slices().size(); ++slice) {
    if (summary.is_plane()) figures.push_back(painter.map(slice));
    if (summary.y().values.size() <= kDistinctColours.size())
      figures.push_back(painter.lines(slice));
  }
  return figures;
}

std::string describe(const Overrides& values) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : values) parts.push_back(name + " = " + figure(value));
  return fmt::to_string(fmt::join(parts, ", "));
}

}  // namespace shoal::report
