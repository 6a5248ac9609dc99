#include "host/report/long_run_figures.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/output/text_table.hpp"
#include "host/report/figure.hpp"

namespace shoal::report {
namespace {

Chart chart_with_interval(const LongRun::Curve& curve, Scale x, Scale y) {
  const double bound = two_sided_normal_bound(0.05);
  std::vector<double> low;
  std::vector<double> high;
  for (std::size_t k = 0; k < curve.value.size(); ++k) {
    low.push_back(curve.value[k] - bound * curve.standard_error[k]);
    high.push_back(curve.value[k] + bound * curve.standard_error[k]);
  }
  Chart chart(std::move(x), std::move(y));
  if (!std::isnan(low.back())) chart.band(curve.at, low, high, kIntervalFill, "95% interval");
  chart.line(curve.at, curve.value, {kBlue, 1.4}, "estimate");
  return chart;
}

Scale scale_from_zero(std::string label, std::vector<double> values) {
  values.push_back(0);
  return Scale(std::move(label), values).padded();
}

Figure density_figure(const LongRun& found) {
  const auto& [edges, heights, errors] = found.density;
  const Scale scale = Scale(found.name, edges, spacing_of_grid(edges)).padded(0.03, false);
  Chart chart(scale, scale_from_zero("probability density", heights));
  chart.bars(edges, heights, {"#94c4e3"});
  chart.rules({&found.mean, 1}, {kVermilion, 1.6, "5 3"}, "mean");
  return make_figure(
      "density-" + found.name, chart,
      fmt::format("The density of {} over all paths, from t = {} to {}.{}", found.name,
                  figure(found.from), figure(found.to), scale_remark(scale, edges)));
}

}  // namespace

std::vector<Figure> long_run_figures(const LongRun& found) {
  std::vector<Figure> figures;
  if (!found.density.value.empty()) figures.push_back(density_figure(found));
  if (const LongRun::Curve& curve = found.autocorrelation; !curve.value.empty())
    figures.push_back(make_figure(
        "autocorrelation-" + found.name,
        chart_with_interval(curve, {"lag", curve.at},
                            scale_from_zero("autocorrelation of " + found.name, curve.value)),
        fmt::format("The correlation of {} with itself at a later time.", found.name)));
  if (const LongRun::Curve& curve = found.spectrum; !curve.value.empty())
    figures.push_back(make_figure(
        "spectrum-" + found.name,
        chart_with_interval(
            curve, {"cycles per unit of time", curve.at, Spacing::kLogarithmic},
            Scale("power of " + found.name, curve.value, Spacing::kLogarithmic).padded()),
        fmt::format("The power spectrum of {}, on logarithmic axes. Its integral over all positive "
                    "frequencies is the variance.",
                    found.name)));
  return figures;
}

}  // namespace shoal::report
