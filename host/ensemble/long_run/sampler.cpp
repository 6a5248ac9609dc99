#include "host/ensemble/long_run/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <sstream>

#include "analysis/laws/periodicity.hpp"
#include "host/ensemble/long_run/series_sums.hpp"
#include "host/options/spelling.hpp"

namespace shoal {
namespace {

constexpr std::size_t kMostSeries = 8;
// Samples of one path, of one segment, and of all paths together.
constexpr std::size_t kFewestSamples = 8;
constexpr double kFirstSamples = 2048;
constexpr double kMostSamples = 1 << 18;
constexpr std::size_t kLongestSegment = 1 << 14;
constexpr std::uint64_t kSamplesInAll = 1 << 24;
constexpr std::uint64_t kTrialPaths = 64;
constexpr std::uint64_t kMostSampledPaths = 1 << 14;
/// The samples are dense enough once neighbours are this well correlated.
constexpr double kSmoothCorrelation = 0.97;

/// The last lag at which the autocorrelation is clearly beyond the level.
std::size_t memory_of(const LongRun& found, double level) {
  const auto& [lag, value, error] = found.autocorrelation;
  std::size_t last = value.size() - 1;
  while (last > 0 && !(std::abs(value[last]) > level + std::fmax(5 * error[last], 0))) --last;
  return last;
}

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

/// The sampling of one experiment.
class Observation {
 public:
  Observation(const Model& model, const Experiment& experiment, CompiledSystem& compiled,
              std::span<const std::uint32_t> series, double burn_in, bool may_shorten_steps)
      : model_(model),
        experiment_(experiment),
        compiled_(compiled),
        series_(series),
        burn_in_(burn_in),
        may_shorten_steps_(may_shorten_steps),
        period_(theory::ModelPeriod(model)(experiment.values).value_or(0)),
        is_map_(period_ > 0 && compiled.system().triggers.empty() &&
                std::ranges::none_of(compiled.system().coordinates, &Coordinate::moves)) {}

  void add_to(Result& result) {
    interval_ = first_interval();
    if (samples() < kFewestSamples) {
      result.warnings.push_back(fmt::format(
          "There is no long run, because fewer than {} periods follow the burn-in. Raise {}.",
          kFewestSamples, option("t_end")));
      return;
    }
    const Sampling sampling = in_segments_of(choose_interval_and_segment());
    const std::uint64_t paths = std::min(kMostSampledPaths, kSamplesInAll / sampling.samples());
    for (std::size_t k = 0; const SeriesSums& sums : sample(sampling, paths)) {
      LongRun found{.name = result.series[series_[k++]].name,
                    .from = first_time(),
                    .to = first_time() + interval_ * static_cast<double>(sampling.samples() - 1),
                    .interval = interval_,
                    .paths = paths_of(paths)};
      if (!sums.is_finite()) {
        result.warnings.push_back(fmt::format(
            "'{}' has no long run, because it is not finite on some paths.", found.name));
        continue;
      }
      sums.estimate(found);
      warn_of_trends(found, sums, result);
      trim(found, sampling, result);
      result.long_run.push_back(std::move(found));
    }
  }

 private:
  const Timeline& timeline() const { return experiment_.timeline; }
  double skipped() const { return std::ceil(burn_in_ / interval_ - 1e-9); }
  double first_time() const { return timeline().start + skipped() * interval_; }

  std::size_t samples() const {
    const double intervals = std::floor((timeline().end - first_time()) / interval_ + 1e-9);
    return static_cast<std::size_t>(std::clamp(intervals, 0.0, kMostSamples));
  }

  std::uint64_t paths_of(std::uint64_t most) const {
    return experiment_.is_deterministic ? 1 : std::min(most, experiment_.paths);
  }

  /// A map is sampled once a period. Otherwise the samples meet every season alike.
  double first_interval() const {
    constexpr double kSamplesOfAPeriod = 32;
    if (is_map_) return period_;
    const double wanted = (timeline().end - timeline().start - burn_in_) / kFirstSamples;
    return period_ > 0 ? period_ / std::max(kSamplesOfAPeriod, std::ceil(period_ / wanted))
                       : round_step_down(wanted);
  }

  Sampling in_segments_of(std::size_t longest) const {
    const std::size_t segments = (samples() + longest - 1) / longest;
    return {interval_, samples() / segments, segments};
  }

  /// Tries a few paths, more densely each time, until the samples follow the fastest series.
  /// Returns a segment that is long against the memory of the slowest.
  std::size_t choose_interval_and_segment() {
    constexpr int kMostTrials = 4;
    constexpr std::size_t kMemoriesInASegment = 40;
    for (int trial = 1;; ++trial) {
      double roughness = 0;
      std::size_t memory = 0;
      for (const SeriesSums& sums : sample(in_segments_of(kLongestSegment), kTrialPaths)) {
        if (!sums.is_finite()) continue;
        LongRun found;
        sums.estimate(found);
        if (!varies(found)) continue;
        roughness =
            std::max(roughness, (1 - found.autocorrelation.value[1]) / (1 - kSmoothCorrelation));
        memory = std::max(memory, memory_of(found, 0.05));
      }
      if (is_map_ || roughness <= 1 || trial == kMostTrials)
        return std::clamp<std::size_t>(std::bit_ceil(kMemoriesInASegment * memory), 128,
                                       kLongestSegment);
      interval_ /= std::ceil(std::min(1.3 * roughness, 16.0));
    }
  }

  static bool varies(const LongRun& found) {
    return std::sqrt(found.variance) > 1e-5 * std::abs(found.mean);
  }

  std::vector<SeriesSums> sample(const Sampling& sampling, std::uint64_t most_paths) const {
    // A step's error shifts the frequency of a cycle, which no mean or variance would show.
    constexpr double kStepsInAnInterval = 4;
    Experiment dense = experiment_;
    dense.paths = paths_of(most_paths);
    dense.keep = 0;
    dense.final_only = dense.keeps_format_1_steps = false;
    dense.timeline.save_every = interval_;
    dense.timeline.skipped_saves = static_cast<std::size_t>(skipped());
    dense.timeline.end = std::min(
        timeline().end, first_time() + interval_ * static_cast<double>(sampling.samples()));
    const bool shortens = may_shorten_steps_ && !is_map_ && samples() < kMostSamples;
    dense = with_step(
        model_, compiled_.system(), dense,
        shortens ? std::min(timeline().dt, interval_ / kStepsInAnInterval) : timeline().dt);

    std::vector sums(series_.size(), SeriesSums(sampling, compiled_.thread_pool()));
    for (std::uint64_t chunk = 0; chunk < kernels::chunks_in(dense.paths); ++chunk) {
      for (SeriesSums& one : sums) one.begin_chunk();
      compiled_.watch(dense, chunk, series_,
                      [&](std::size_t k, auto saves) { sums[k].add(saves); });
    }
    return sums;
  }

  static void warn_of_trends(const LongRun& found, const SeriesSums& sums, Result& result) {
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

  /// Keeps the lags and frequencies that say something, and tells what limits them.
  void trim(LongRun& found, const Sampling& sampling, Result& result) const {
    constexpr std::size_t kMostLags = 2048;
    if (!varies(found)) {
      found.autocorrelation = found.spectrum = {};
      result.notes.push_back(
          fmt::format("'{}' is constant in the long run, so it has no autocorrelation or spectrum.",
                      found.name));
      return;
    }
    const std::size_t memory = memory_of(found, 0.01);
    keep_first(std::clamp<std::size_t>(2 * memory, 16, kMostLags) + 1, found.autocorrelation);
    if (!is_map_) drop_aliased_frequencies(found.spectrum);
    if (found.spectrum.at.empty()) {
      result.warnings.push_back(fmt::format(
          "'{}' has no spectrum, because it changes too much between samples {:.3g} apart. Use a "
          "shorter {}.",
          found.name, interval_, option("t_end")));
    } else if (10 * memory > sampling.segment) {
      // The lines of a forced cycle are expected, and no run is long enough for them.
      (period_ > 0 && !is_map_ ? result.notes : result.warnings)
          .push_back(fmt::format(
              "'{}' stays correlated for over a tenth of the {:.4g} units of time that its "
              "spectrum "
              "is taken over. So the spectrum is blurred, and its highest part is too low.{}",
              found.name, interval_ * static_cast<double>(sampling.segment),
              sampling.segments == 1 ? fmt::format(" A longer {} sharpens it.", option("t_end"))
                                     : ""));
    }
  }

  const Model& model_;
  const Experiment& experiment_;
  CompiledSystem& compiled_;
  std::span<const std::uint32_t> series_;
  double burn_in_;
  bool may_shorten_steps_;
  double period_;  ///< 0 if the model has none.
  bool is_map_;
  double interval_ = 0;
};

}  // namespace

std::optional<LongRunSampler> LongRunSampler::if_asked_for(const Model& model,
                                                           const RunOptions& options) {
  if (!options.long_run && options.burn_in)
    Place::of(option("burn_in"))
        .refuse("nothing is asked for that would skip it",
                {"Add {}. For a mean alone, observe average(x, T).", option("long_run", "NAME")});
  if (!options.long_run) return std::nullopt;
  LongRunSampler sampler(model, options.burn_in);
  const Place place = Place::of(option("long_run"), *options.long_run);
  std::string names = *options.long_run;
  std::ranges::replace(names, ',', ' ');
  std::istringstream words(names);
  for (std::string name; words >> name;) {
    const std::uint32_t series = position_among(place.with_text(name), model.series_names());
    if (std::ranges::count(sampler.series_, series) == 0) sampler.series_.push_back(series);
  }
  if (sampler.series_.empty() || sampler.series_.size() > kMostSeries)
    place.refuse(fmt::format("it names {} series", sampler.series_.size()),
                 fmt::format("Give 1 to {} states or observables, such as x,y.", kMostSeries));
  return sampler;
}

void LongRunSampler::check(const Experiment& experiment) const {
  const double span = experiment.timeline.end - experiment.timeline.start;
  if (burn_in_ && !(*burn_in_ >= 0 && *burn_in_ <= 0.999 * span))
    Place::of(option("burn_in"))
        .refuse(fmt::format("the value {} is out of range", *burn_in_),
                fmt::format("It must be 0 or more, and leave a part of the run, which lasts {}.",
                            span));
}

void LongRunSampler::add_to(Result& result, const Experiment& experiment, CompiledSystem& compiled,
                            bool may_shorten_steps) const {
  if (result.all_failed()) return;
  const double half = (experiment.timeline.end - experiment.timeline.start) / 2;
  Observation(*model_, experiment, compiled, series_, burn_in_.value_or(half), may_shorten_steps)
      .add_to(result);
}

}  // namespace shoal
