#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/intervals.hpp"
#include "host/studies/validation/checks.hpp"

// If two ensembles have the same law, the differences d between their paths, taken in pairs, are as
// likely to have either sign. Hoeffding's inequality then bounds P(|sum d| > z sqrt(sum d^2)) by
// 2 exp(-z^2/2) for any distribution, however heavy its tails. The false-alarm rate is divided
// equally among the comparisons.

namespace shoal {
namespace {

using Sample = std::vector<double>;
constexpr int kStatisticsPerSeries = 3;

bool is_constant(const Sample& x) { return std::ranges::min(x) == std::ranges::max(x); }

class EnsembleComparison {
 public:
  EnsembleComparison(const Result& found, const PathsCheck& paths)
      : check_{.paths = found.run.paths,
               .comparisons = found.time.size() * (kStatisticsPerSeries * found.series.size() +
                                                   found.extinction.size())},
        rate_(kFalseAlarmRate / static_cast<double>(check_.comparisons)),
        paths_(paths) {}

  void compare_series(std::size_t series, const Sample& a, const Sample& b,
                      const std::string& where) {
    Sample pooled = a;
    pooled.insert(pooled.end(), b.begin(), b.end());
    if (std::ranges::any_of(pooled, [](double x) { return std::isnan(x); })) {
      note(kernels::kInfinity, "values that are not numbers" + where);
      return;
    }
    std::ranges::sort(pooled);
    const double size = std::max(std::abs(pooled.front()), std::abs(pooled.back()));
    // Without noise all paths are the same, and compare_paths has already checked them.
    const bool noiseless = paths_.rounding_only.contains(series) ||
                           (is_constant(a) && is_constant(b) && a.front() != b.front());
    if (std::isinf(size) || (noiseless && paths_.passed())) {
      check_.skipped += kStatisticsPerSeries;
      return;
    }
    if (size == 0) return;

    // Each statistic is a function of one value and of the pool, so swapping a pair flips its sign.
    const double median = pooled[a.size()];
    const auto position = [&](double x) { return (x - median) / size; };
    const auto rank = [&](double x) {
      return static_cast<double>(std::ranges::lower_bound(pooled, x) - pooled.begin());
    };
    compare(a, b, position, "the mean" + where);
    compare(a, b, [&](double x) { return position(x) * position(x); }, "the spread" + where);
    compare(a, b, rank, "the ranks" + where);
  }

  /// Fails if the exact intervals of the two probabilities, each at half the false-alarm rate, do
  /// not overlap.
  void compare_counts(std::uint64_t a, std::uint64_t b, const std::string& where) {
    if (a == b) return;
    const auto [fewer, more] = std::minmax(a, b);
    // If all paths died out in one ensemble and none in the other, there is no noise, and
    // compare_paths has already checked the outcome.
    if (paths_.passed() && more - fewer == check_.paths) {
      ++check_.skipped;
      return;
    }
    const auto paths = static_cast<double>(check_.paths);
    const double gap = static_cast<double>(more - fewer) / paths;
    const double between = binomial_interval(more, check_.paths, 1 - rate_ / 2).low -
                           binomial_interval(fewer, check_.paths, 1 - rate_ / 2).high;
    note(gap / (gap - between), where);
  }

  const EnsemblesCheck& result() const { return check_; }

 private:
  template <class Statistic>
  void compare(const Sample& a, const Sample& b, const Statistic& statistic,
               const std::string& where) {
    double sum = 0;
    double squares = 0;
    double rounding = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      const double difference = statistic(a[i]) - statistic(b[i]);
      sum += difference;
      squares += difference * difference;
      // Rounding may shift all values one way, which matters where the noise is very weak.
      const double reach = paths_.tolerance / 10 * std::abs(b[i]);
      rounding += std::abs(statistic(b[i] + reach) - statistic(b[i])) +
                  std::abs(statistic(b[i] - reach) - statistic(b[i]));
    }
    if (sum != 0)
      note(std::abs(sum) / (std::sqrt(2 * std::log(2 / rate_) * squares) + rounding), where);
  }

  void note(double share, const std::string& where) {
    if (share <= check_.largest) return;
    check_.largest = std::isnan(share) ? kernels::kInfinity : share;
    check_.where = where;
  }

  EnsemblesCheck check_;
  double rate_;
  const PathsCheck& paths_;
};

}  // namespace

EnsemblesCheck compare_ensembles(const Result& found, const Result& reference,
                                 const PathsCheck& paths) {
  EnsembleComparison comparison(found, paths);
  std::uint64_t skipped_earlier = 0;
  for (std::size_t save = 0; save < found.time.size(); ++save) {
    skipped_earlier = comparison.result().skipped;
    const auto where = [&](const std::string& name) {
      return fmt::format(" of '{}' at t = {}", name, found.time[save]);
    };
    for (std::size_t i = 0; i < found.series.size(); ++i)
      comparison.compare_series(i, found.series[i].samples_at(save),
                                reference.series[i].samples_at(save), where(found.series[i].name));
    for (std::size_t c = 0; c < found.extinction.size(); ++c)
      comparison.compare_counts(found.extinction[c].count[save],
                                reference.extinction[c].count[save],
                                "the probability" + where(found.extinction[c].name));
  }
  EnsemblesCheck check = comparison.result();
  check.skips_the_end = check.skipped > skipped_earlier;
  return check;
}

}  // namespace shoal
