#include "host/ensemble/long_run/sampler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <sstream>

#include "analysis/laws/periodicity.hpp"
#include "host/ensemble/long_run/appraisal.hpp"
#include "host/ensemble/noise_tables.hpp"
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

/// The schedule with each step after `from` divided into equal ones of at most that length.
Schedule with_short_steps(const Schedule& whole, double from, double longest) {
  Schedule schedule{.saved_times = whole.saved_times, .longest_step = whole.longest_step};
  for (kernels::Segment segment : whole.segments) {
    if (segment.steps > 0) {
      const double parts =
          segment.time < from ? 1 : std::ceil(segment.step_length / longest - 1e-6);
      segment.steps *= static_cast<std::uint32_t>(std::max(parts, 1.0));
      segment.step_length /= std::max(parts, 1.0);
      segment.first_step = static_cast<std::uint32_t>(schedule.steps);
      schedule.steps += segment.steps;
    }
    schedule.append(segment);
  }
  return schedule;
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
    return {interval_, samples() / segments, segments, is_map_, period_ > 0 && !is_map_};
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
    dense = with_step(model_, compiled_.system(), dense, timeline().dt);
    if (may_shorten_steps_ && !is_map_) {
      dense.schedule = with_short_steps(dense.schedule, dense.schedule.saved_times.front(),
                                        interval_ / kStepsInAnInterval);
      dense.noise_tables = make_noise_tables(compiled_.system(), dense.values, dense.schedule);
    }

    std::vector sums(series_.size(), SeriesSums(sampling, compiled_.thread_pool()));
    for (std::uint64_t chunk = 0; chunk < kernels::chunks_in(dense.paths); ++chunk) {
      for (SeriesSums& one : sums) one.begin_chunk();
      compiled_.watch(dense, chunk, series_,
                      [&](std::size_t k, auto saves) { sums[k].add(saves); });
    }
    return sums;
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
