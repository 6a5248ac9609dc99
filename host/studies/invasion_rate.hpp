#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/ensemble/result.hpp"
#include "host/theory/invasion_model.hpp"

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
  bool is_random = true;          ///< Otherwise one path stands for all.
  bool is_of_mean_field = false;  ///< The luck of single individuals was left out.
  double trend = 0;               ///< Its change across the window.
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

class CompiledInvasion;

/// Runs an invasion model, and checks that its rate has settled. A rate without noise is refined
/// to that relative precision. Throws LeftOut if paths fail.
InvasionRate measure_invasion(const InvasionModel& invasion, CompiledInvasion& compiled,
                              const Window& window, std::optional<double> period, double precision);

}  // namespace shoal::theory
