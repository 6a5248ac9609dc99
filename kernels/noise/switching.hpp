#pragma once

#include "kernels/path/path.hpp"
#include "kernels/random/addresses.hpp"

// Trichotomous, dichotomous and Markov noise, which switch after exponential waits. Draws are
// addressed by their number along the path and not by the step, so the noise is the same function
// of time at any dt, and a switch that rounding moves across a step's end changes nothing else.

namespace shoal::kernels {

SHOAL_INLINE bool cuts_steps(int noise) {
  return Model::noise_kernel(noise) == NoiseKernel::kSwitchingThatCutsSteps;
}

SHOAL_INLINE bool is_switching(int noise) {
  return Model::noise_kernel(noise) == NoiseKernel::kSwitching || cuts_steps(noise);
}

SHOAL_INLINE bool is_chain(int noise) { return Model::kHasChains && Model::chain(noise).size > 0; }

/// Each lane's entry of `list`, indexed by the lane's level.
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

SHOAL_INLINE Reals draw_wait(int i, const Step& step, const Reals& level, const Words& word) {
  if (!is_chain(i)) return scaled_log(uniform<Real>(word), -step.segment.noises[i].tau);
  // Drawn in double precision: if the mean wait is very long, single precision would round the
  // short waits to zero.
  return convert<Real>(scaled_log(uniform<double>(word), -1.0)) *
         at_level(step.segment.inputs + Model::chain(i).mean_wait(0), level);
}

SHOAL_INLINE Block switch_words(const Path& path, int i, const Step& step) {
  return philox(step.stream, path.switches[i], upper_address(Purpose::kSwitching, i));
}

/// The outcome of each lane's next switch. On the CPU all lanes draw theirs together, and keep it
/// until some lane switches a second time. That saves most draws.
struct NextSwitch {
  Reals value;
  Reals wait;
  Reals level;
  Truths known{};
};
using NextSwitches = Array<NextSwitch, Model::kNoises>;

SHOAL_INLINE void foresee(const Path& path, int i, const Step& step, NextSwitch& next) {
  const Block words = switch_words(path, i, step);
  if (is_chain(i)) {
    next.level = next_level(step.segment.inputs, Model::chain(i), path.level[i], words[0]);
    next.value = at_level(step.segment.inputs + Model::chain(i).value(0), next.level);
  } else {
    const NoiseStep& law = step.segment.noises[i];
    const Reals choice = uniform<Real>(words[0]);
    next.value = select(choice <= law.q, Reals(-law.amplitude),
                        select(1 - law.q < choice, Reals(law.amplitude), Reals(0)));
  }
  next.wait = draw_wait(i, step, next.level, words[1]);
  next.known = !Truths{};
}

SHOAL_INLINE void redraw(Path& path, int i, const Step& step, const Truths& due, NextSwitch& next) {
  if (kLanes == 1 || any(due && !next.known)) foresee(path, i, step, next);
  if (is_chain(i)) path.level[i] = select(due, next.level, path.level[i]);
  path.noise.high[i] = select(due, next.value, path.noise.high[i]);
  path.wait.set_where(due, i, next.wait);
  path.switches[i] = path.switches[i] + one_where(due);
  next.known = next.known && !due;
}

SHOAL_INLINE void start_switching(Path& path, int i, const Step& step) {
  if (is_chain(i)) path.level[i] = static_cast<Real>(Model::chain(i).size);
  NextSwitch first{};
  redraw(path, i, step, !Truths{}, first);
}

SHOAL_INLINE void renew_wait(Path& path, int i, const Step& step) {
  path.wait.set(i, draw_wait(i, step, is_chain(i) ? path.level[i] : Reals(0),
                             switch_words(path, i, step)[2]));
}

/// Moves the noise to the step's end and returns its mean over the step.
SHOAL_INLINE Reals advance_switching(Path& path, int i, const Step& step, NextSwitch& next) {
  Reals remaining = step.segment.length;
  Reals mean = path.noise.high[i];
  // On a CPU the hint keeps this loop from claiming the registers of the step.
  for (Truths due = path.wait.high[i] < remaining;
       kLanes == 1 ? any(due) : __builtin_expect(any(due) ? 1 : 0, 0) != 0;
       due = path.wait.high[i] < remaining) {
    const Reals before = path.noise.high[i];
    remaining = select(due, remaining - path.wait.high[i], remaining);
    redraw(path, i, step, due, next);
    mean = fma(path.noise.high[i] - before, remaining * step.segment.inverse_length, mean);
  }
  path.wait.add(i, -remaining);
  return mean;
}

}  // namespace shoal::kernels
