#include "host/report/theory_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/report/figure.hpp"

namespace shoal::report {
namespace {

constexpr std::array kZero{0.0};

Scale scale_with_zero(std::string label, std::span<const double> values) {
  std::vector<double> shown{0};
  append(shown, values);
  return Scale(std::move(label), shown).padded(0.1, false);
}

}  // namespace

Figure growth_figure(const GrowthRates& rates) {
  std::vector<double> shown = rates.index;
  for (const auto* more : {&rates.simulated, &rates.low, &rates.high}) append(shown, *more);
  Chart chart = chart_of_rows(scale_with_zero("growth per unit of time", shown), rates.populations);
  const std::vector<double> rows = row_numbers(rates.populations.size());
  chart.rules(kZero, {kGrey});
  chart.dots(rates.index, rows, 7, {kSkyBlue}, "growth index");
  if (std::ranges::any_of(rates.simulated, [](double rate) { return !std::isnan(rate); })) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      chart.line(std::array{rates.low[i], rates.high[i]}, std::array{rows[i], rows[i]},
                 {kVermilion, 1.6});
    chart.dots(rates.simulated, rows, 3.5, {kVermilion}, "invasion rate, with 95% interval");
  }
  return make_figure("growth", chart,
                     "The growth index holds when all populations are rare; the "
                     "invasion rate is simulated with the others present.");
}

Figure spectrum_figure(std::size_t equilibrium, const std::string& location,
                       std::span<const double> real, std::span<const double> imaginary) {
  Chart chart(scale_with_zero("real part", real), scale_with_zero("imaginary part", imaginary));
  chart.set_heading("At " + location);
  chart.rules(kZero, {kVermilion, 1.2, "5 3"}, "edge of stability");
  chart.dots(real, imaginary, 4.5, {kBlue}, "eigenvalues");
  return make_figure(fmt::format("eigenvalues-{}", equilibrium), chart,
                     fmt::format("The eigenvalues at equilibrium {}. It is stable without noise if "
                                 "all lie to the left of the dashed line.",
                                 equilibrium));
}

Figure course_figure(const std::string& quantity, std::span<const double> time,
                     std::span<const double> mean, std::span<const double> variance,
                     bool is_exact) {
  std::vector<double> low;
  std::vector<double> high;
  for (std::size_t k = 0; k < time.size(); ++k) {
    const double spread = 2 * std::sqrt(std::max(variance[k], 0.0));
    low.push_back(mean[k] - spread);
    high.push_back(mean[k] + spread);
  }
  std::vector<double> shown = low;
  append(shown, high);
  Chart chart({"time", time}, Scale(quantity, shown).padded());
  chart.band(time, low, high, kIntervalFill, "± 2 standard deviations");
  chart.line(time, mean, kEstimatePen, "mean");
  return make_figure(
      "course-" + quantity, chart,
      fmt::format(
          "The course of {} in the model as linearised at equilibrium 1. {}", quantity,
          is_exact ? "For this model that is exact." : "This is an approximation for weak noise."));
}

Figure moment_figure(const std::string& order, std::span<const double> time,
                     const std::vector<MomentCurves>& curves) {
  const bool is_first = order == "first";
  std::vector<double> shown;
  for (const MomentCurves& one : curves)
    for (const auto* curve : {&one.exact, &one.closure}) append(shown, *curve);
  const Scale scale = is_first ? scale_with_zero("mean deviation", shown)
                               : data_scale("mean square deviation", shown);
  Chart chart({"time", time}, scale);
  for (std::size_t i = 0; const auto& [state, exact, closure] : curves) {
    const char* colour = kDistinctColours.at(i++);
    if (!exact.empty()) chart.line(time, exact, {colour, 1.8}, state + ", exact");
    if (!closure.empty()) chart.line(time, closure, {colour, 1.4, "5 3"}, state + ", closure");
  }
  return make_figure(
      "moments-" + order, chart,
      fmt::format("The {} moments of the deviations from equilibrium 1, in the homogeneous "
                  "linearised model, starting from the initial state.{}",
                  order, scale_remark(scale, shown)));
}

}  // namespace shoal::report
