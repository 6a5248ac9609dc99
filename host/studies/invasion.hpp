#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/ensemble/result.hpp"
#include "host/ensemble/run_options.hpp"

namespace shoal::theory {

/// The times between which growth is averaged.
struct Window {
  double from = 0;
  double to = 0;
  bool is_balanced = true;  ///< Whether it weighs all seasons alike.
};

/// The second half of a run, cut to whole periods if it holds one. The period is 0 for a steady
/// model, and missing for one that never repeats.
Window invasion_window(double t_start, double t_end, std::optional<double> period);

struct InvasionRate {
  double mean = 0;
  double standard_error = 0;
  double low = 0;  ///< This and the next bound the 95% interval.
  double high = 0;
  double dt = 0;
  Bias bias;
  std::vector<std::string> warnings;
};

/// Simulates the other states while one population is vanishingly rare, and averages its
/// per-capita log growth. Throws LeftOut if that has no meaning for the model.
InvasionRate simulate_invasion(const Model& model, std::size_t population, Window window,
                               RunOptions options);

}  // namespace shoal::theory
