#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/numerics/sketch.hpp"
#include "host/backends/engine.hpp"
#include "host/ensemble/long_run/long_run.hpp"
#include "host/ensemble/tally.hpp"

// What a run found. Vectors run along the saved times; NaN marks what is undefined.

namespace shoal {

struct MomentSeries {
  std::string name;
  std::vector<double> mean;
  std::vector<double> mean_se;
  std::vector<double> variance;
  std::vector<double> skewness;
  std::vector<double> kurtosis;  ///< 3 for a normal distribution.
  std::vector<double> min;
  std::vector<double> max;
};

struct SeriesResult : MomentSeries {
  std::array<std::vector<double>, kQuantileLevels.size()> quantiles;
  Histogram histogram;                       ///< At t_end.
  std::vector<std::vector<double>> samples;  ///< [path][time]

  std::vector<double> samples_at(std::size_t save) const {
    std::vector<double> values;
    values.reserve(samples.size());
    for (const auto& path : samples) values.push_back(path[save]);
    return values;
  }
};

/// The mean time at which a condition first holds, over all paths and however late.
struct MeanTime {
  enum class Basis { kAllPaths, kExponentialTail, kLowerBound };
  Basis basis = Basis::kLowerBound;
  double value = kernels::kNotANumber;  ///< Undefined if there is only the bound.
  double standard_error = kernels::kNotANumber;
  /// The lower end of the 95% interval, if every surviving path died out at t_end.
  double at_least = kernels::kNotANumber;
  double tail_from = kernels::kNotANumber;  ///< Since when the tail's rate is measured.
  std::string why_only_a_bound;
};

constexpr auto names_of(MeanTime::Basis /*family*/) {
  return std::array{"all paths", "exponential tail", "lower bound"};
}

struct ExtinctionResult {
  std::string name;
  std::vector<double> probability;  ///< Cumulative.
  std::vector<double> low;          ///< `low` and `high` bound the 95% interval.
  std::vector<double> high;
  std::vector<std::uint64_t> count;
  /// When the probability reaches each of kQuantileLevels; NaN if it does not.
  std::array<double, kQuantileLevels.size()> time_quantiles{};
  MomentSeries time_if_extinct;  ///< Of the paths that have died out by each saved time.
  MeanTime mean_time;
  std::vector<std::uint64_t> survivor_count;
  std::vector<MomentSeries> survivors;  ///< For each series; see SaveRows::survivor_series.

  /// Whether the probability can be trusted at each time. Empty unless splitting gave the curve.
  std::vector<bool> resolved;

  double median_time() const { return time_quantiles[time_quantiles.size() / 2]; }
};

/// A statistic's error from finite steps and rounding, and the standard error of that estimate.
/// Both run along Bias::time.
struct BiasCurve {
  /// kMeanTime is that of extinction, with the survivors counted as dying out at once.
  enum class Statistic { kMean, kVariance, kProbability, kMeanTime };
  Statistic statistic = Statistic::kMean;
  std::string name;
  std::vector<double> bias;
  std::vector<double> error;
};

constexpr auto names_of(BiasCurve::Statistic /*family*/) {
  return std::array{"mean", "variance", "probability", "mean_time"};
}

struct Bias {
  enum class Status {
    kUnchecked,
    kSmall,       ///< Every bias is harmless, even with its uncertainty added.
    kLarge,       ///< Some bias is too large even less its uncertainty, or steps were unstable.
    kUnresolved,  ///< The pilot is too small to tell.
  };
  Status status = Status::kUnchecked;
  std::string skipped;  ///< Why there is no estimate, if there is none.
  std::uint64_t paths = 0;
  std::vector<double> time;
  std::vector<BiasCurve> curves;
};

constexpr auto names_of(Bias::Status /*family*/) {
  return std::array{"unchecked", "small", "large", "unresolved"};
}

/// How a rare extinction was estimated.
struct Splitting {
  std::string condition;
  std::uint64_t repeats = 0;
  std::uint64_t stages = 0;
  std::uint64_t levels = 0;  ///< The most levels at any stage.
};

using NamedValues = std::vector<std::pair<std::string, double>>;

/// All that is needed to repeat a run, beside the model's text.
struct Provenance {
  Engine::Description engine;
  std::string backend_note;  ///< Why `auto` passed over a faster backend.
  Scheme scheme = Scheme::kHeun;
  int weak_order = 0;
  std::uint64_t paths = 0;
  std::uint64_t seed = 0;
  Timeline timeline;
  bool dt_is_chosen = false;    ///< A pilot chose dt.
  bool dt_is_at_limit = false;  ///< The search gave up while it still wanted a shorter step.
  bool scheme_is_chosen = false;
  std::optional<double> tolerance;
  std::uint64_t steps = 0;
  double longest_step = 0;
  NamedValues parameters;
  NamedValues initial;
};

struct Result {
  Provenance run;
  std::vector<double> time;
  std::vector<SeriesResult> series;
  std::vector<std::vector<double>> pair_covariances;  ///< By kernels::pair_index.
  std::vector<ExtinctionResult> extinction;
  std::uint64_t failed_paths = 0;
  std::uint64_t clipped_impulses = 0;  ///< Firings that would have made a population negative.
  kernels::StepProblems step_problems;
  Bias bias;
  std::optional<Splitting> splitting;
  std::vector<LongRun> long_run;
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  ///< Advice that casts no doubt on the result.
  Message failure;                 ///< What happened to one of the failed paths.
  double compile_seconds = 0;
  double pilot_seconds = 0;
  double simulate_seconds = 0;

  const std::vector<double>& covariance(std::size_t a, std::size_t b) const {
    if (a == b) return series[a].variance;
    return pair_covariances[kernels::pair_index(std::max(a, b), std::min(a, b))];
  }
  /// The amount that holding populations at 0 has added to them, averaged over the paths.
  double made_up() const { return step_problems.made_up / static_cast<double>(run.paths); }
  bool all_failed() const { return failed_paths == run.paths; }

  /// These throw std::out_of_range for a name that the model lacks.
  const SeriesResult& series_named(std::string_view name) const;
  const ExtinctionResult& extinction_named(std::string_view name) const;
};

/// Fills in all but the run's engine and timing.
Result make_result(const Model& model, const System& system, const Experiment& experiment,
                   Tally tally, Precision precision);

}  // namespace shoal
