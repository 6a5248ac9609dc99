#include "host/report/scan/scan_summary.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/report/figure.hpp"

namespace shoal::report {
namespace {

// The most values drawn along an axis: about as many as a figure can resolve.
constexpr std::size_t kMostOnLine = 2000;
constexpr std::size_t kMostOnSide = 130;
constexpr std::uint64_t kMostSlices = 4;

Axis in_order(Axis axis) {
  std::ranges::sort(axis.values);
  axis.values.erase(std::ranges::unique(axis.values).begin(), axis.values.end());
  return axis;
}

/// Removes the first of the longest axes, and returns it.
Axis take_longest(std::vector<Axis>& axes) {
  const auto longest =
      std::ranges::max_element(axes, {}, [](const Axis& axis) { return axis.values.size(); });
  Axis taken = std::move(*longest);
  axes.erase(longest);
  return taken;
}

std::uint64_t combinations_of(const std::vector<Axis>& axes) {
  std::uint64_t count = 1;
  for (const Axis& axis : axes) count *= axis.values.size();
  return count;
}

/// A few combinations of the axes' values, evenly spread from the first to the last.
std::vector<Overrides> choose_slices(const std::vector<Axis>& axes) {
  const std::uint64_t combinations = combinations_of(axes);
  std::vector<Overrides> slices(std::min(combinations, kMostSlices));
  for (std::size_t k = 0; k < slices.size(); ++k) {
    std::uint64_t rest = k == 0 ? 0 : k * (combinations - 1) / (slices.size() - 1);
    for (std::size_t i = axes.size(); i-- > 0; rest /= axes[i].values.size())
      slices[k][axes[i].name] = axes[i].values[rest % axes[i].values.size()];
  }
  return slices;
}

Reading read(const Measure& measure, const ScanPoint& point, std::span<const double> theory) {
  if (measure.kind == Measure::Kind::kTheory)
    return theory.empty() ? Reading{} : Reading{theory[measure.index]};
  if (measure.kind == Measure::Kind::kInvasionRate) {
    if (point.invasion.empty() || !point.invasion[measure.index]) return {};
    const theory::InvasionRate& rate = *point.invasion[measure.index];
    return {rate.mean, rate.low, rate.high};
  }
  if (point.status != ScanPoint::Status::kOk || !point.result) return {};
  if (measure.kind == Measure::Kind::kProbability) {
    const ExtinctionResult& e = point.result->extinction[measure.index];
    return {e.probability.back(), e.low.back(), e.high.back()};
  }
  static const double kBound = two_sided_normal_bound(0.05);
  if (measure.kind == Measure::Kind::kMeanTime) {
    const MeanTime& time = point.result->extinction[measure.index].mean_time;
    const double margin = kBound * time.standard_error;
    return {time.value, time.value - margin, time.value + margin};
  }
  const SeriesResult& series = point.result->series[measure.index];
  const double mean = series.mean.back();
  return {mean, mean - kBound * series.mean_se.back(), mean + kBound * series.mean_se.back()};
}

}  // namespace

bool Measure::is_rate() const {
  return kind == Kind::kInvasionRate ||
         (kind == Kind::kTheory &&
          (name.starts_with("growth_index.") || name.starts_with("moment_growth.") ||
           name.starts_with("boundary_abscissa.") || name == "spectral_abscissa"));
}

std::string Measure::label() const {
  if (kind == Kind::kTheory || kind == Kind::kInvasionRate) return name;
  if (kind == Kind::kMeanTime) return "mean time to extinction (" + name + ")";
  return kind == Kind::kMean ? "mean of " + name : extinction_label(name);
}

ScanSummary::ScanSummary(const Grid& grid, std::vector<Measure> measures)
    : axis_names_(grid.names()), measures_(std::move(measures)), ranges_(measures_.size()) {
  std::vector<Axis> axes(grid.axes().size());
  std::ranges::transform(grid.axes(), axes.begin(), in_order);
  const std::uint64_t distinct_points = combinations_of(axes);
  x_ = take_longest(axes);
  if (combinations_of(axes) > 1) y_ = take_longest(axes);
  x_.values = spread_out(x_.values, is_plane() ? kMostOnSide : kMostOnLine);
  y_.values = spread_out(y_.values, kMostOnSide);
  slices_ = choose_slices(axes);
  leaves_out_points_ = slices_.size() * sheet_size() < distinct_points;
  readings_.assign(measures_.size(), std::vector<Reading>(slices_.size() * sheet_size()));
}

std::optional<std::size_t> ScanSummary::cell_of(std::span<const double> coordinates) const {
  const auto coordinate = [&](const std::string& name) {
    return coordinates[std::ranges::find(axis_names_, name) - axis_names_.begin()];
  };
  const auto slice = std::ranges::find_if(slices_, [&](const Overrides& values) {
    return std::ranges::all_of(
        values, [&](const auto& one) { return coordinate(one.first) == one.second; });
  });
  if (slice == slices_.end()) return std::nullopt;
  std::size_t cell = slice - slices_.begin();
  for (const Axis* axis : {&y_, &x_}) {
    if (axis->name.empty()) continue;
    const auto found = std::ranges::equal_range(axis->values, coordinate(axis->name));
    if (found.empty()) return std::nullopt;
    cell = cell * axis->values.size() + (found.begin() - axis->values.begin());
  }
  return cell;
}

void ScanSummary::note_values(const Values& values) {
  for (const auto part : {&Values::parameters, &Values::initial}) {
    std::vector<double>& common = common_.*part;
    if (common.empty()) common = values.*part;
    for (std::size_t i = 0; i < common.size(); ++i)
      if (common[i] != (values.*part)[i]) common[i] = NAN;
  }
}

void ScanSummary::add(const ScanPoint& point, std::span<const double> theory) {
  if (point.values) note_values(*point.values);
  if (point.result && !run_) run_ = point.result->run;
  const std::optional<std::size_t> cell = cell_of(point.coordinates);
  for (std::size_t m = 0; m < measures_.size(); ++m) {
    const Reading reading = read(measures_[m], point, theory);
    if (std::isnan(reading.value)) continue;
    if (cell) readings_[m][*cell] = reading;
    auto& [least, greatest] = ranges_[m];
    if (!(reading.value >= least.reading.value)) least = {reading, point.coordinates};
    if (!(reading.value <= greatest.reading.value)) greatest = {reading, point.coordinates};
  }
}

std::vector<double> ScanSummary::sheet(std::size_t measure, std::size_t slice,
                                       double Reading::* part) const {
  std::vector<double> numbers(sheet_size());
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = readings_[measure][slice * sheet_size() + i].*part;
  return numbers;
}

}  // namespace shoal::report
