#pragma once

#include "kernels/path/path.hpp"
#include "kernels/random/addresses.hpp"

// Trichotomous and dichotomous noise, drawn afresh after exponential waits. Draws are addressed by
// their number along the path and not by the step, so the noise is the same function of time at
// any dt, and a switch that rounding moves across a step's end changes nothing else.

namespace shoal::kernels {

SHOAL_INLINE void redraw(Path& path, int i, const Step& step, const Truths& due) {
  const NoiseStep& law = step.segment.noises[i];
  const Block words = philox(step.stream, path.switches[i], upper_address(Purpose::kSwitching, i));
  const Reals choice = uniform<Real>(words[0]);
  const Reals value = select(choice <= law.q, Reals(-law.amplitude),
                             select(1 - law.q < choice, Reals(law.amplitude), Reals(0)));
  path.noise.set_where(due, i, value);
  path.wait.set_where(due, i, scaled_log(uniform<Real>(words[1]), -law.tau));
  path.switches[i] = path.switches[i] + convert<U32>(convert<int>(select(due, Reals(1), Reals(0))));
}

SHOAL_INLINE void start_switching(Path& path, int i, const Step& step) {
  redraw(path, i, step, !Truths{});
}

/// Moves the noise to the step's end and returns its mean over the step.
SHOAL_INLINE Reals advance_switching(Path& path, int i, const Step& step) {
  Reals remaining = step.segment.length;
  Reals integral = 0;
  for (Truths due = path.wait.high[i] < remaining; any(due); due = path.wait.high[i] < remaining) {
    const Reals held = select(due, path.wait.high[i], Reals(0));
    integral = fma(path.noise.high[i], held, integral);
    remaining = remaining - held;
    redraw(path, i, step, due);
  }
  path.wait.add(i, -remaining);
  return fma(path.noise.high[i], remaining, integral) * step.segment.inverse_length;
}

}  // namespace shoal::kernels
