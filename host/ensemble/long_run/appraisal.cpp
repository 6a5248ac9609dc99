#include "host/ensemble/long_run/appraisal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/options/spelling.hpp"

namespace shoal {
namespace {

void keep_first(std::size_t count, LongRun::Curve& curve) {
  for (std::vector<double>* part : {&curve.at, &curve.value, &curve.standard_error})
    part->resize(std::min(count, part->size()));
}

/// Sampling folds the power of higher frequencies onto the lower ones. At the top of the range that
/// is most of what is seen, so the spectrum is kept only where it stands far above that.
void drop_aliased_frequencies(LongRun::Curve& spectrum) {
  constexpr double kAboveTheTop = 50;
  const std::vector<double>& power = spectrum.value;
  const std::span top = std::span(power).last(power.size() / 8 + 1);
  const double floor = std::reduce(top.begin(), top.end()) / static_cast<double>(top.size());
  std::size_t kept = power.size() / 4;
  while (kept > 0 && !(power[kept - 1] > kAboveTheTop * floor)) --kept;
  keep_first(kept, spectrum);
}

}  // namespace

bool varies(const LongRun& found) {
  return std::sqrt(found.variance) > 1e-5 * std::abs(found.mean);
}

std::size_t memory_of(const LongRun& found, double level) {
  const auto& [lag, value, error] = found.autocorrelation;
  std::size_t last = value.size() - 1;
  while (last > 0 && !(std::abs(value[last]) > level + std::fmax(5 * error[last], 0))) --last;
  return last;
}

void warn_of_trends(const LongRun& found, const SeriesSums& sums, Result& result) {
  const auto matters = [](const SeriesSums::Trend& trend, double harmless) {
    return std::abs(trend.change) > std::fmax(4 * trend.standard_error, 0) + harmless;
  };
  const SeriesSums::Trend mean = sums.trend_of_mean();
  const SeriesSums::Trend variance = sums.trend_of_variance();
  const bool mean_moves = matters(mean, 0.02 * std::sqrt(found.variance));
  if (!varies(found) || !(mean_moves || matters(variance, 0.04 * found.variance))) return;
  result.warnings.push_back(fmt::format(
      "'{}' is not stationary: its {} changes by about {:+.2g} between t = {:.6g} and {:.6g}. "
      "Its "
      "long run mixes those times. Raise {} and {}, if it settles at all.",
      found.name, mean_moves ? "mean" : "variance", (mean_moves ? mean : variance).change,
      found.from, found.to, option("t_end"), option("burn_in")));
}

void trim(LongRun& found, const Sampling& sampling, Result& result) {
  constexpr std::size_t kMostLags = 2048;
  if (!varies(found)) {
    found.autocorrelation = found.spectrum = {};
    result.notes.push_back(fmt::format(
        "'{}' is constant in the long run, so it has no autocorrelation or spectrum.", found.name));
    return;
  }
  const std::size_t memory = memory_of(found, 0.01);
  keep_first(std::clamp<std::size_t>(2 * memory, 16, kMostLags) + 1, found.autocorrelation);
  if (!sampling.is_of_map) drop_aliased_frequencies(found.spectrum);
  if (found.spectrum.at.empty()) {
    result.warnings.push_back(fmt::format(
        "'{}' has no spectrum, because it changes too much between samples {:.3g} apart. Use a "
        "shorter {}.",
        found.name, sampling.interval, option("t_end")));
  } else if (10 * memory > sampling.segment) {
    // The lines of a forced cycle are expected, and no run is long enough for them.
    (sampling.is_seasonal ? result.notes : result.warnings)
        .push_back(fmt::format(
            "'{}' stays correlated for over a tenth of the {:.4g} units of time that its "
            "spectrum "
            "is taken over. So the spectrum is blurred, and its highest part is too low.{}",
            found.name, sampling.interval * static_cast<double>(sampling.segment),
            sampling.segments == 1 ? fmt::format(" A longer {} sharpens it.", option("t_end"))
                                   : ""));
  }
}

}  // namespace shoal
