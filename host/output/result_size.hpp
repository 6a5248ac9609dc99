#pragma once

#include <algorithm>

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// The least that an ensemble takes in result.json and the CSV files: its size if every number had
/// a single digit. Real results are several times as large.
inline double least_result_bytes(const Model& model, const Experiment& experiment,
                                 std::uint64_t kept_paths) {
  constexpr double kStatisticsBytes = 64;
  constexpr double kPairBytes = 8;
  constexpr double kSampleBytes = 11;
  const auto series = static_cast<double>(model.states.size() + model.observables.size());
  return static_cast<double>(experiment.schedule.saved_times.size()) * series *
         (kStatisticsBytes + kPairBytes * series +
          kSampleBytes * static_cast<double>(std::min(kept_paths, experiment.paths)));
}

}  // namespace shoal
