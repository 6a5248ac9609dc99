#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "analysis/sketch.hpp"
#include "host/backends/engine.hpp"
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

struct ExtinctionResult {
  std::string name;
  std::vector<double> probability;  ///< Cumulative.
  std::vector<double> low;          ///< Of the 95% interval.
  std::vector<double> high;
  std::vector<std::uint64_t> count;
  /// When the probability reaches each of kQuantileLevels; NaN if it does not.
  std::array<double, kQuantileLevels.size()> time_quantiles{};
  MomentSeries time_if_extinct;  ///< Of the paths that have died out by each saved time.
  std::vector<std::uint64_t> survivor_count;
  std::vector<MomentSeries> survivors;  ///< For each series; see SaveRows::survivor_series.

  double median_time() const { return time_quantiles[time_quantiles.size() / 2]; }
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
  std::uint64_t clipped_impulses = 0;  ///< How often one would have made a population negative.
  std::vector<std::string> warnings;
  std::string failure;  ///< What happened to one of the failed paths.
  double compile_seconds = 0;
  double simulate_seconds = 0;

  const std::vector<double>& covariance(std::size_t a, std::size_t b) const {
    if (a == b) return series[a].variance;
    return pair_covariances[kernels::pair_index(std::max(a, b), std::min(a, b))];
  }
  bool all_failed() const { return failed_paths == run.paths; }

  /// These throw std::out_of_range for a name that the model lacks.
  const SeriesResult& series_named(std::string_view name) const;
  const ExtinctionResult& extinction_named(std::string_view name) const;
};

/// Fills in all but the run's engine and timing.
Result make_result(const Model& model, const System& system, const Experiment& experiment,
                   Tally tally, Precision precision);

}  // namespace shoal
