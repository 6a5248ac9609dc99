#include "host/report/run_figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/options/spelling.hpp"
#include "host/output/text_table.hpp"
#include "host/report/figure.hpp"

namespace shoal::report {
namespace {

constexpr std::size_t kFanPaths = 4;
/// Beyond this many saved times, sample paths would hide the bands, so only one is drawn, faintly.
constexpr std::size_t kSparseTimes = 1001;
constexpr std::size_t kPortraitPaths = 2;
constexpr std::size_t kPortraitEnds = 500;
/// A path that doubles back cannot be thinned by columns, so it is drawn at fewer times.
constexpr std::size_t kPortraitTimes = 4000;

enum Quantile : std::size_t { kQ05, kQ25, kMedian, kQ75, kQ95 };
static_assert(kQuantileLevels == std::array{0.05, 0.25, 0.5, 0.75, 0.95});

const Pen kPathPen{.colour = "#444444", .width = 0.7, .opacity = 0.75};
const Pen kFaintPathPen{.colour = "#444444", .width = 0.5, .opacity = 0.35};
const Pen kMeanPen{kVermilion, 1.6, "5 3"};

std::span<const std::vector<double>> first_paths(const SeriesResult& series, std::size_t most) {
  return std::span(series.samples).first(std::min(series.samples.size(), most));
}

void mark_impulses(Chart& chart, std::span<const double> impulses) {
  if (!impulses.empty()) chart.rug(impulses, {kGreen, 1.2}, "impulses");
}

/// Tells linear from logarithmic bins by the inner edges, since the end bins may be wider.
Spacing spacing_of_bins(std::span<const double> edges) {
  return edges.size() < 5 ? Spacing::kLinear : spacing_of_grid(edges.subspan(1, edges.size() - 2));
}

/// The end bins may be wider, so their bars are lowered to keep area proportional to share.
std::vector<double> bar_heights(const Histogram& histogram, const Scale& scale) {
  const std::vector<std::uint64_t>& counts = histogram.counts;
  const auto width = [&](std::size_t bin) {
    return scale.position(histogram.edges[bin + 1]) - scale.position(histogram.edges[bin]);
  };
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  std::vector<double> heights;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    const double usual = width(counts.size() / 2);
    const double lowering = usual > 0 && width(bin) > usual ? usual / width(bin) : 1;
    heights.push_back(lowering * static_cast<double>(counts[bin]) / total);
  }
  return heights;
}

/// What a phase portrait shows of one series.
struct PortraitSide {
  explicit PortraitSide(const SeriesResult& series)
      : median(spread_out(series.quantiles[kMedian], kPortraitTimes)) {
    for (const auto& path : first_paths(series, kPortraitPaths))
      paths.push_back(spread_out(path, kPortraitTimes));
    for (const auto& path : first_paths(series, kPortraitEnds)) ends.push_back(path.back());
    all = median;
    append(all, ends);
    for (const auto& path : paths) append(all, path);
  }

  std::vector<double> median;
  std::vector<std::vector<double>> paths;
  std::vector<double> ends;
  std::vector<double> all;
};

}  // namespace

Figure fan_chart(std::span<const double> time, const SeriesResult& series,
                 std::span<const double> impulses) {
  const auto& quantiles = series.quantiles;
  const bool sparse = time.size() <= kSparseTimes;
  const auto paths = first_paths(series, sparse ? kFanPaths : 1);
  std::vector<double> shown = series.mean;
  for (const auto& quantile : quantiles) append(shown, quantile);
  for (const auto& path : paths) append(shown, path);
  const Scale scale = data_scale(series.name, shown);

  Chart chart({"time", time}, scale);
  chart.band(time, quantiles[kQ05], quantiles[kQ95], {"#cfe5f3"}, "5–95%");
  chart.band(time, quantiles[kQ25], quantiles[kQ75], {"#94c4e3"}, "25–75%");
  for (const auto& path : paths)
    chart.line(time, path, sparse ? kPathPen : kFaintPathPen, &path == paths.data() ? "paths" : "");
  chart.line(time, quantiles[kMedian], kEstimatePen, "median");
  chart.line(time, series.mean, kMeanPen, "mean");
  mark_impulses(chart, impulses);
  return make_figure("fan-" + series.name, chart,
                     fmt::format("The spread of {} across the ensemble, at the saved times.{}",
                                 series.name, scale_remark(scale, shown)));
}

Figure extinction_curve(std::span<const double> time, const ExtinctionResult& extinction,
                        std::span<const double> impulses) {
  // Where splitting has only bounds, the curve has a gap.
  std::array curves{extinction.probability, extinction.low, extinction.high};
  for (std::size_t k = 0; k < extinction.resolved.size(); ++k)
    for (std::vector<double>& curve : curves)
      if (!extinction.resolved[k] && extinction.resolved.back()) curve[k] = kernels::kNotANumber;
  const auto& [probability, low, high] = curves;
  const Scale scale =
      probability_scale(extinction_label(extinction.name), probability, high).padded();
  Chart chart({"time", time}, scale);
  chart.band(time, low, high, kIntervalFill, "95% interval");
  chart.line(time, probability, kEstimatePen, "estimate");
  if (const double median = extinction.median_time(); !std::isnan(median))
    chart.rules({&median, 1}, {kInk, 1, "2 3"}, "median time");
  mark_impulses(chart, impulses);
  return make_figure("extinction-" + extinction.name, chart,
                     fmt::format("The probability that the condition “{}” has held by each time.{}",
                                 extinction.name, scale_remark(scale, probability)));
}

Figure final_distribution(double end, const SeriesResult& series) {
  const std::vector<double>& edges = series.histogram.edges;
  const Scale scale =
      Scale(fmt::format("{} at t = {}", series.name, figure(end)), edges, spacing_of_bins(edges))
          .padded(0.03, false);
  const std::vector<double> heights = bar_heights(series.histogram, scale);
  std::vector<double> shown{0};
  append(shown, heights);

  Chart chart(scale, Scale("share of paths per bin", shown).padded());
  chart.bars(edges, heights, {"#94c4e3"});
  chart.rules({&series.quantiles[kMedian].back(), 1}, kEstimatePen, "median");
  chart.rules({&series.mean.back(), 1}, kMeanPen, "mean");
  return make_figure("distribution-" + series.name, chart,
                     fmt::format("The distribution of {} at the end of the run.{}", series.name,
                                 scale_remark(scale, edges)));
}

Figure phase_portrait(const SeriesResult& x, const SeriesResult& y) {
  const PortraitSide across(x);
  const PortraitSide up(y);
  Chart chart(data_scale(x.name, across.all), data_scale(y.name, up.all));
  for (std::size_t i = 0; i < across.paths.size(); ++i)
    chart.line(across.paths[i], up.paths[i], kPathPen, i == 0 ? "paths" : "");
  chart.line(across.median, up.median, kEstimatePen, "medians");
  chart.dots({across.median.data(), 1}, up.median, 4.5, {kInk}, "start");
  if (!across.ends.empty())
    chart.dots(across.ends, up.ends, 2.5, {kVermilion, 0.75},
               fmt::format("ends of {} paths", across.ends.size()));
  return make_figure(fmt::format("phase-{}-{}", x.name, y.name), chart,
                     fmt::format("{} against {}. Straight lines join the saved times, so a "
                                 "shorter {} draws smoother paths.",
                                 y.name, x.name, option("save_every")));
}

}  // namespace shoal::report
