#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/growth/invading_group.hpp"
#include "host/ensemble/result.hpp"
#include "host/ensemble/run_options.hpp"
#include "host/theory/invasion_window.hpp"

namespace shoal::theory {

/// The mean per-capita log growth of a group at low density, among the residents.
struct InvasionRate {
  Group group;
  double mean = 0;
  double standard_error = 0;
  /// These bound the 95% interval; or, without noise, the error that refining has left.
  double low = 0;
  double high = 0;
  Window window;
  double dt = 0;
  bool is_random = true;  ///< Otherwise one path stands for all.
  /// Whether the rate stays the same across the window. Missing if that could not be checked.
  std::optional<bool> is_settled;
  /// Nothing in it is random, and neither a longer run nor a shorter step changes it.
  bool is_converged = false;
  Bias bias;
  /// The step's bias in the rate itself, and the standard error of that; NaN if it is unchecked.
  double step_bias = NAN;
  double step_bias_error = NAN;
  std::vector<std::string> warnings;
};

/// The paths that an invasion rate takes if none are asked for, given those of a run. Each path is
/// a long time average already, so few are needed; but enough for the bias to be estimated.
inline std::uint64_t paths_for_invasion(std::uint64_t paths_of_a_run) {
  return std::min<std::uint64_t>(paths_of_a_run, 8192);
}

/// Simulates the residents while the group is at a vanishing density. Throws LeftOut if the group
/// has no growth rate there.
InvasionRate simulate_invasion(const Model& model, const Group& group, RunOptions options);

}  // namespace shoal::theory
