#include "host/ensemble/accuracy/tails.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace shoal {
namespace {

/// The share of the mean that the most extreme path makes up.
double share_of_one_path(const SeriesResult& series, std::size_t save, double paths) {
  const double mean = series.mean[save];
  const double extreme = series.skewness[save] > 0 ? series.max[save] : series.min[save];
  return std::abs((extreme - mean) / mean) / paths;
}

/// By Cochran's rule a mean is near enough to normal if the paths exceed 25 times the square of the
/// skewness (Sampling Techniques, 1977, 2.15). A sample understates the skewness of a heavy tail,
/// most of all when it has missed the paths that matter, so the rule is applied with a margin.
bool is_carried_by_few(const SeriesResult& series, std::size_t save, double paths) {
  constexpr double kPathsPerSquaredSkewness = 36;
  constexpr double kLeastSkewness = 4;
  constexpr double kLeastShare = 0.01;
  const double skewness = std::abs(series.skewness[save]);
  return skewness > kLeastSkewness && paths < kPathsPerSquaredSkewness * skewness * skewness &&
         share_of_one_path(series, save, paths) > kLeastShare;
}

/// The last saved time at which a few paths dominate the mean. Isolated times before t_end do not
/// count: an outlier widens that time's interval, and does not show that the others are too narrow.
std::optional<std::size_t> time_of_heavy_tail(const SeriesResult& series, double paths) {
  constexpr std::size_t kSavesPerOutlier = 10;
  constexpr double kRemnant = 0.01;
  const std::size_t saves = series.mean.size();
  const bool has_faded = series.mean.back() < kRemnant * std::ranges::max(series.mean);
  std::size_t count = 0;
  std::size_t last = 0;
  for (std::size_t save = 0; save < saves; ++save) {
    // When a population dies out, its last survivors dominate its mean for a while; that is normal.
    const bool is_dying_out = series.quantiles.back()[save] == 0 && (save + 1 < saves || has_faded);
    if (is_dying_out || !is_carried_by_few(series, save, paths)) continue;
    ++count;
    last = save;
  }
  if (count == 0 || (last + 1 < saves && count * kSavesPerOutlier < saves)) return std::nullopt;
  return last;
}

}  // namespace

std::optional<std::string> warning_of_heavy_tails(const Result& result) {
  const auto paths = static_cast<double>(result.run.paths - result.failed_paths);
  std::optional<std::string> warning;
  std::size_t others = 0;
  for (const SeriesResult& series : result.series) {
    const auto save = time_of_heavy_tail(series, paths);
    if (save && warning) ++others;
    if (!save || warning) continue;
    const std::string name = excerpt(series.name);
    warning = fmt::format(
        "A few paths carry the mean of '{}' at t = {}: one alone makes {:.2g}% of it. With so "
        "heavy "
        "a tail the mean, its interval and the variance cannot be trusted. Go by the median, "
        "{:.4g}{}.",
        name, result.time[*save], std::min(100 * share_of_one_path(series, *save, paths), 99.0),
        series.quantiles[kQuantileLevels.size() / 2][*save],
        series.min[*save] > 0
            ? fmt::format(R"text(, or by the mean of the logarithm: add "ln({})" to [observe])text",
                          name)
            : ", and the other quantiles");
  }
  if (others > 0) *warning += fmt::format(" The same holds for {} more of the series.", others);
  return warning;
}

}  // namespace shoal
