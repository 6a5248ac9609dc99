#include "host/ensemble/jumps.hpp"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <numeric>
#include <optional>

#include "host/expression/time_function.hpp"
#include "host/expression/time_series.hpp"
#include "host/model/limits.hpp"

namespace shoal {
namespace {

/// Finds all the times at which a switch's signal meets one of its levels. Interval arithmetic
/// rules out whole spans, so no window is too narrow to be seen.
class RootFinder {
 public:
  RootFinder(const TimeSwitch& of, const Bindings& constants, double resolution)
      : signal_(of.signal, constants),
        slope_(of.slope, constants),
        at_whole_numbers_(of.at_whole_numbers),
        resolution_(resolution) {}

  /// The signal must be smooth between the two times. Returns false if it gives up.
  bool search(double from, double to) {
    constexpr std::size_t kLooksAtARoot = 200;
    constexpr std::size_t kSpareLooks = 100'000;
    if (++looks_ > kSpareLooks + kLooksAtARoot * roots_.size() + 4 * spans_) return false;
    const Enclosure range = signal_.over(from, to);
    if (is_point(range) || first_level(range) > last_level(range)) return true;
    const Enclosure slope = slope_.over(from, to);
    if (range.is_finite() && (slope.low >= 0 || slope.high <= 0)) return solve_monotone(from, to);

    const double middle = std::midpoint(from, to);
    if (std::ranges::all_of(std::array{from, middle, to},
                            [&](double time) { return std::isnan(signal_.at(time)); }))
      return true;
    if (to - from > resolution_) return search(from, middle) && search(middle, to);
    roots_.push_back(middle);
    return roots_.size() <= limits::kJumps;
  }

  /// Searches the intervals between the `rough` times, at which the signal jumps or bends. It keeps
  /// a margin of one resolution from each.
  std::optional<std::vector<double>> between(std::span<const double> rough) && {
    spans_ = rough.size();
    for (std::size_t i = 1; i < rough.size(); ++i) {
      const double from = rough[i - 1] + resolution_;
      const double to = rough[i] - resolution_;
      if (from < to && !search(from, to)) return std::nullopt;
    }
    return std::move(roots_);
  }

 private:
  double first_level(const Enclosure& range) const {
    return at_whole_numbers_ ? std::ceil(range.low) : std::max(range.low, 0.0);
  }
  double last_level(const Enclosure& range) const {
    return at_whole_numbers_ ? std::floor(range.high) : std::min(range.high, 0.0);
  }

  bool solve_monotone(double from, double to) {
    const double first = signal_.at(from);
    const double last = signal_.at(to);
    const Enclosure range = hull(first, last);
    const double count = last_level(range) - first_level(range) + 1;
    if (is_point(range) || count < 1) return true;
    if (count > static_cast<double>(limits::kJumps - roots_.size())) return false;
    const auto is_tight = [&](double low, double high) { return high - low < 1e-3 * resolution_; };
    for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k) {
      const double level = first_level(range) + static_cast<double>(k);
      const auto miss = [&](double time) { return signal_.at(time) - level; };
      std::uintmax_t most_turns = 200;
      const auto [low, high] = boost::math::tools::toms748_solve(
          miss, from, to, first - level, last - level, is_tight, most_turns);
      roots_.push_back(std::abs(miss(low)) < std::abs(miss(high)) ? low : high);
    }
    return true;
  }

  TimeFunction signal_;
  TimeFunction slope_;
  bool at_whole_numbers_;
  double resolution_;
  std::size_t spans_ = 0;
  std::size_t looks_ = 0;
  std::vector<double> roots_;
};

std::vector<double> rows_within(const TimeSeries& series, const Timeline& timeline) {
  std::vector<double> rows;
  std::ranges::copy_if(series.times, std::back_inserter(rows),
                       [&](double time) { return time > timeline.start && time < timeline.end; });
  return rows;
}

}  // namespace

Jumps find_jumps(std::span<const TimeSwitch> switches, const Bindings& constants,
                 const Timeline& timeline) {
  if (switches.empty()) return {};
  // The run's start and end count as jumps, since a signal may be on its level exactly there.
  const std::vector ends{timeline.start, timeline.end};
  Jumps all{ends};
  std::vector<std::optional<std::vector<double>>> found;
  for (const TimeSwitch& one : switches) {
    std::vector<double> rough = ends;
    auto& roots = found.emplace_back();
    if (std::ranges::all_of(one.inner, [&](std::size_t i) { return found[i].has_value(); })) {
      for (const std::size_t i : one.inner) std::ranges::copy(*found[i], std::back_inserter(rough));
      std::ranges::sort(rough);
      roots = one.series ? rows_within(*one.series, timeline)
                         : RootFinder(one, constants, timeline.resolution()).between(rough);
    }
    if (!roots || all.times.size() + roots->size() > 2 * limits::kJumps) {
      roots.reset();
      all.are_all = false;
      continue;
    }
    std::ranges::copy(*roots, std::back_inserter(all.times));
    std::ranges::sort(all.times);
    all.times.erase(std::ranges::unique(all.times).begin(), all.times.end());
  }
  return all;
}

}  // namespace shoal
