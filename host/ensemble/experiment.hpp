#pragma once

#include <cstdint>
#include <vector>

#include "host/ensemble/run_options.hpp"
#include "host/ensemble/schedule.hpp"
#include "host/system/system.hpp"

namespace shoal {

/// One ensemble with every number settled and checked: a run, or a point of a scan.
struct Experiment {
  Overrides overrides;  ///< From which the values follow.
  Values values;
  Timeline timeline;
  Schedule schedule;
  std::vector<double> noise_tables;
  std::uint64_t paths = 0;
  std::uint64_t seed = 0;
  std::uint64_t keep = 0;
  bool final_only = false;
  bool has_own_dt = false;  ///< The user gave it.

  /// What kernels read: the parameters, the initial values, dt, t_start and the noise tables.
  std::vector<double> inputs() const;
};

/// Throws an InputError for values that make no sense or exceed a limit.
Experiment plan_experiment(const Model& model, const System& system, const RunOptions& options);

/// The experiment with another longest step.
Experiment with_step(const Model& model, const System& system, Experiment experiment, double dt);

/// The value as a count between the two bounds; anything else is refused.
std::uint64_t whole_number(double value, std::uint64_t least, std::uint64_t most,
                           const Place& place);

}  // namespace shoal
