#pragma once

#include <span>
#include <vector>

#include "host/expression/expr.hpp"

// How a system's expressions depend on t alone: where they jump or bend, and where they curve.

namespace shoal {

/// Something jumps or bends whenever `signal` passes 0, or any whole number.
struct TimeSwitch {
  Expr signal;
  Expr slope;  ///< Not a number if it is unknown.
  bool at_whole_numbers = false;
  /// The earlier switches at which the signal itself jumps or bends.
  std::vector<std::size_t> inner;
  /// If set, the switch stands for the rows of this series, and has no signal.
  const TimeSeries* series = nullptr;
};

/// A nonlinear function of t, such as a season or a pulse.
struct TimeCurve {
  Expr shape;
  Expr slope;
  Expr scale;  ///< A constant factor; the curve has no effect where it is 0.
};

std::vector<TimeSwitch> time_switches_in(std::span<const Expr> expressions);
std::vector<TimeCurve> time_curves_in(std::span<const Expr> expressions);

/// The expression with every part that jumps in time read at Kind::kMidStep. Steps end at the
/// jumps, so both ends of a step then see the side that the step lies on, however the times are
/// rounded.
Expr with_jumps_at_mid_step(const Expr& e);

/// Whether `e` is an equality of t alone that holds at single instants, as `mod(t, 7) == 0` does.
bool is_instant(const Expr& e);

}  // namespace shoal
