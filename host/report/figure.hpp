#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/report/drawing/chart.hpp"
#include "host/report/report.hpp"

// What the figures of all commands share.

namespace shoal::report {

inline const Fill kIntervalFill{kBlue, 0.2};
inline const Pen kEstimatePen{kBlue, 2};

inline Figure make_figure(std::string name, const Chart& chart, std::string caption) {
  std::string svg = chart.svg(caption);
  return {std::move(name), std::move(caption), std::move(svg)};
}

inline void append(std::vector<double>& all, std::span<const double> more) {
  all.insert(all.end(), more.begin(), more.end());
}

/// At most `most` of the values, evenly spread from the first to the last.
std::vector<double> spread_out(std::span<const double> values, std::size_t most);

/// A chart with a row for each name. `row_numbers` gives their y.
Chart chart_of_rows(Scale x, const std::vector<std::string>& names);
std::vector<double> row_numbers(std::size_t count);

/// An axis with room around the values, and logarithmic if they call for it.
Scale data_scale(std::string label, std::span<const double> values);

inline std::string extinction_label(const std::string& condition) {
  return "extinction probability (" + condition + ")";
}

/// An axis for probabilities, with room for the `bounds` of their intervals. It is logarithmic if
/// all of them are small.
Scale probability_scale(std::string label, std::span<const double> probabilities,
                        std::span<const double> bounds = {});

/// A sentence for the caption if the scale is logarithmic; it tells where any zeros are drawn.
std::string scale_remark(const Scale& scale, std::span<const double> values);

}  // namespace shoal::report
