#pragma once

#include <cmath>
#include <optional>

namespace shoal::theory {

/// The times between which growth is averaged.
struct Window {
  double from = 0;
  double to = 0;
  bool is_balanced = true;  ///< Whether it weighs all seasons alike.
  /// Whether its weights fade towards both ends. That averages out cycles of unknown length, and
  /// shows a trend. Seasons are then still weighed alike, if there are three periods or more.
  bool is_tapered = false;

  double length() const { return to - from; }
};

/// The second half of a run, cut to whole periods if it holds one. The period is 0 for a steady
/// model, and missing for one that never repeats.
inline Window invasion_window(double t_start, double t_end, std::optional<double> period) {
  const double half = (t_end - t_start) / 2;
  const double periods = period > 0 ? std::floor(half / *period * (1 + 1e-12)) : 0;
  if (periods == 0) return {t_end - half, t_end, period == 0, period == 0};
  return {t_end - periods * *period, t_end, true, periods >= 3};
}

}  // namespace shoal::theory
