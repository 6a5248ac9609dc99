#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/report/drawing/scale.hpp"
#include "host/report/drawing/svg.hpp"

namespace shoal::report {

/// A frame with two axes, in which marks are drawn in the units of the data, each over the last.
/// A mark with a `name` gets an entry in the legend. NaN leaves a gap.
class Chart {
 public:
  using Numbers = std::span<const double>;

  static constexpr double kWidth = 400;
  static constexpr double kHeight = 260;

  Chart(Scale x, Scale y, double height = kHeight);

  void line(Numbers x, Numbers y, const Pen& pen, const std::string& name = "");
  void band(Numbers x, Numbers low, Numbers high, const Fill& fill, const std::string& name = "");
  void dots(Numbers x, Numbers y, double radius, const Fill& fill, const std::string& name = "");
  /// There is one edge more than heights.
  void bars(Numbers edges, Numbers heights, const Fill& fill);
  /// Short marks along the top of the frame.
  void rug(Numbers x, const Pen& pen, const std::string& name);
  /// Lines from the bottom of the frame to its top.
  void rules(Numbers x, const Pen& pen, const std::string& name = "");

  /// Colours the cells between the edges, and adds a bar that explains the colours. `values` run
  /// along x first.
  void cells(Numbers x_edges, Numbers y_edges, Numbers values, Scale colours, Ramp ramp);

  /// A line of text above the legend.
  void set_heading(std::string heading) { heading_ = std::move(heading); }

  std::string svg(std::string_view description) const;

 private:
  struct Entry {
    std::string name;
    std::string sample;
  };
  struct ColourBar {
    Scale scale;
    Ramp ramp;
  };
  /// The SVG elements on one side of the frame, and how far they extend from it.
  struct Margin {
    std::string elements;
    double size = 0;
  };

  Point place(double x, double y) const;
  std::vector<Point> place(Numbers x, Numbers y) const;
  void explain(const std::string& name, std::string sample);
  void explain(const std::string& name, const Pen& pen);
  void explain(const std::string& name, const Fill& fill);

  /// `side` is -1 for labels to the left of the line at `x`, and 1 for labels to its right.
  Margin upright_axis(const Scale& scale, double x, int side) const;
  Margin bottom_axis() const;
  Margin right_margin() const;
  Margin legend() const;

  Scale x_;
  Scale y_;
  double height_;
  std::string heading_;
  std::string marks_;
  std::vector<Entry> entries_;
  std::optional<ColourBar> colour_bar_;
};

}  // namespace shoal::report
