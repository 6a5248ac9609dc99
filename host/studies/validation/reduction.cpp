#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/studies/validation/checks.hpp"

namespace shoal {
namespace {

constexpr double kTolerance = 1e-9;
constexpr double kRankTolerance = 0.005;

/// The values of one series at one time, summed plainly in extended precision.
struct Column {
  explicit Column(std::vector<double> given) : values(std::move(given)) {
    for (const double x : values) mean += x;
    mean /= values.size();
    for (const double x : values) size = std::max(size, std::abs(x));
  }

  long double covariance(const Column& other) const {
    long double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      sum += (values[i] - mean) * (other.values[i] - other.mean);
    return sum / (values.size() - 1);
  }

  /// Whether the column can be checked here. The other checks cover values that are not finite, and
  /// outside this range of sizes a variance may not fit a double.
  bool is_ordinary() const {
    return std::isfinite(mean) && (size == 0 || (size > 1e-100 && size < 1e100));
  }

  bool has_quantile(double level, double value) const {
    const auto count = static_cast<double>(values.size());
    const auto below =
        static_cast<double>(std::ranges::count_if(values, [&](double x) { return x < value; }));
    const auto above =
        static_cast<double>(std::ranges::count_if(values, [&](double x) { return x > value; }));
    return !std::isnan(value) && below <= (level + kRankTolerance) * count + 1 &&
           above <= (1 - level + kRankTolerance) * count + 1;
  }

  std::vector<double> values;
  long double mean = 0;
  double size = 0;
};

const char* wrong_statistic(const Result& result, std::span<const Column> columns,
                            std::size_t save) {
  const std::size_t i = columns.size() - 1;
  const SeriesResult& series = result.series[i];
  const Column& own = columns[i];
  if (!(std::abs(series.mean[save] - own.mean) <= kTolerance * own.size)) return "mean";
  if (series.min[save] != std::ranges::min(own.values) ||
      series.max[save] != std::ranges::max(own.values))
    return "range";
  for (std::size_t j = 0; j <= i && own.values.size() > 1; ++j)
    if (columns[j].is_ordinary() &&
        !(std::abs(result.covariance(i, j)[save] - own.covariance(columns[j])) <=
          kTolerance * own.size * columns[j].size))
      return i == j ? "variance" : "covariance";
  for (std::size_t q = 0; q < kQuantileLevels.size(); ++q)
    if (!own.has_quantile(kQuantileLevels[q], series.quantiles[q][save])) return "quantile";
  return nullptr;
}

}  // namespace

std::string find_reduction_error(const Result& result) {
  for (std::size_t save = 0; save < result.time.size(); ++save) {
    std::vector<Column> columns;
    for (const SeriesResult& series : result.series) {
      if (!columns.emplace_back(series.samples_at(save)).is_ordinary()) continue;
      if (const char* statistic = wrong_statistic(result, columns, save))
        return fmt::format("the {} of '{}' at t = {} is not that of the backend's own paths.",
                           statistic, series.name, result.time[save]);
    }
  }
  return {};
}

}  // namespace shoal
