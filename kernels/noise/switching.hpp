#pragma once

#include "kernels/path/path.hpp"
#include "kernels/random/addresses.hpp"

// Trichotomous, dichotomous and Markov noise, which switch after exponential waits. Draws are
// addressed by their number along the path and not by the step, so the noise is the same function
// of time at any dt, and a switch that rounding moves across a step's end changes nothing else.

namespace shoal::kernels {

SHOAL_INLINE bool is_chain(int noise) { return Model::kHasChains && Model::chain(noise).size > 0; }

/// Each lane's entry, by its level, of the list that starts there.
SHOAL_INLINE Reals at_level(const double* list, const Reals& level) {
  return convert<Real>(each_lane([list](double one) { return list[static_cast<U32>(one)]; },
                                 convert<double>(level)));
}

SHOAL_INLINE Reals next_level(const double* inputs, ChainTable chain, const Reals& level,
                              const Words& word) {
  const auto choose = [inputs, chain](double from, double choice) {
    const double* cumulative = inputs + chain.next(static_cast<U32>(from));
    U32 to = 0;
    while (to + 1 < chain.size && cumulative[to] < choice) ++to;
    return static_cast<double>(to);
  };
  return convert<Real>(each_lane(choose, convert<double>(level), uniform<double>(word)));
}

SHOAL_INLINE Reals draw_wait(const Path& path, int i, const Step& step, const Words& word) {
  if (!is_chain(i)) return scaled_log(uniform<Real>(word), -step.segment.noises[i].tau);
  // A chain may leave a value very seldom, and single precision would round short waits to none.
  return convert<Real>(scaled_log(uniform<double>(word), -1.0)) *
         at_level(step.segment.inputs + Model::chain(i).mean_wait(0), path.level[i]);
}

SHOAL_INLINE Block switch_words(const Path& path, int i, const Step& step) {
  return philox(step.stream, path.switches[i], upper_address(Purpose::kSwitching, i));
}

SHOAL_INLINE void redraw(Path& path, int i, const Step& step, const Truths& due) {
  const Block words = switch_words(path, i, step);
  if (is_chain(i)) {
    const double* inputs = step.segment.inputs;
    path.level[i] =
        select(due, next_level(inputs, Model::chain(i), path.level[i], words[0]), path.level[i]);
    path.noise.set(i, at_level(inputs + Model::chain(i).value(0), path.level[i]));
  } else {
    const NoiseStep& law = step.segment.noises[i];
    const Reals choice = uniform<Real>(words[0]);
    path.noise.set_where(due, i,
                         select(choice <= law.q, Reals(-law.amplitude),
                                select(1 - law.q < choice, Reals(law.amplitude), Reals(0))));
  }
  path.wait.set_where(due, i, draw_wait(path, i, step, words[1]));
  path.switches[i] = path.switches[i] + one_where(due);
}

SHOAL_INLINE void start_switching(Path& path, int i, const Step& step) {
  if (is_chain(i)) path.level[i] = static_cast<Real>(Model::chain(i).size);
  redraw(path, i, step, !Truths{});
}

SHOAL_INLINE void renew_wait(Path& path, int i, const Step& step) {
  path.wait.set(i, draw_wait(path, i, step, switch_words(path, i, step)[2]));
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
