#pragma once

#include <cmath>
#include <optional>
#include <span>

namespace shoal::theory {

/// Walks from 0 through rising times, calling `take(step)` for each interval, where a step is
/// `make(length)`. Making one is costly, so intervals that are equal up to rounding share it.
template <class Make, class Take>
void step_through(std::span<const double> times, const Make& make, const Take& take) {
  std::optional<decltype(make(0.0))> step;
  double length = 0;
  double now = 0;
  for (const double time : times) {
    if (!step || std::abs(time - now - length) > 1e-10 * length) {
      length = time - now;
      step = make(length);
    }
    take(*step);
    now = time;
  }
}

}  // namespace shoal::theory
