#pragma once

#include "kernels/path/sliding.hpp"

// Evidence that an explicit step is unstable. A lasting instability is found by examining steps at
// regular intervals. An instability that wipes out a population within one step is found by also
// examining every step that changes a logarithm by much or empties a population.

namespace shoal::kernels {

/// A path keeps the rate of its first unstable step, because later ones say little.
SHOAL_INLINE void note_rate(Diagnostics& diagnostics, const Truths& where, const Reals& rate,
                            const Truths& unstable, const Reals& state) {
  const Truths fresh = where && diagnostics.unstable_state == 0;
  diagnostics.fastest_rate =
      select(fresh, max(diagnostics.fastest_rate, rate), diagnostics.fastest_rate);
  diagnostics.unstable_state = select(fresh && unstable, state + 1, diagnostics.unstable_state);
}

/// The step's length times the Jacobian's largest eigenvalue, by power iteration.
struct Reach {
  Reals size = 0;  ///< 0 if it is small, or if the eigenvalue is one of growth.
  Reals state = 0;
  Truths overflows{};
};

/// `unit` is the scale of each coordinate, and is 0 for those that are left out.
SHOAL_INLINE Reach reach_at(const Scope<Real>& at, const States& unit, const Reals& length,
                            Truths open) {
  constexpr int kSettling = 4;
  constexpr int kMeasured = 8;
  constexpr auto kLeast = static_cast<Real>(least_noted_reach(Model::kRefines));
  States vector;
  for (int i = 0; i < Model::kStates; ++i)
    vector[i] = static_cast<Real>((i % 2 == 0 ? 1 : -1) * (1 - 0.07 * (i % 7)));
  Reach reach;
  Reals mean = 1;
  Reals previous = 4;
  Truths grows{};
  SHOAL_KEEP_LOOP
  for (int turn = 0; turn < kSettling + kMeasured; ++turn) {
    States direction;
    for (int i = 0; i < Model::kStates; ++i) direction[i] = vector[i] * unit[i];
    States image = Model::drift_slope(at, direction.data());
    Reals size = 0;
    for (int i = 0; i < Model::kStates; ++i) {
      image[i] = select(0 < unit[i], image[i] * length / unit[i], Reals(0));
      const Truths overflows = open && !(abs(image[i]) < kNever);
      image[i] = select(abs(image[i]) < kNever, image[i], Reals(0));
      const Truths leads = open && !reach.overflows && (overflows || size < abs(image[i]));
      reach.state = select(leads, Reals(static_cast<Real>(i)), reach.state);
      reach.overflows = reach.overflows || overflows;
      size = max(size, abs(image[i]));
    }
    // With complex eigenvalues successive sizes alternate, so the test uses the product of two.
    open = open && kLeast * kLeast < size * previous;
    if (!any(open)) return reach;
    Reals along = 0;
    Reals square = 0;
    for (int i = 0; i < Model::kStates; ++i) {
      const Reals next = image[i] / size;
      along = fma(next, vector[i], along);
      square = fma(vector[i], vector[i], square);
      vector[i] = next;
    }
    grows = square * Real{0.99} < along;
    if (turn >= kSettling) mean = mean * sqrt(sqrt(sqrt(size)));
    previous = size;
  }
  reach.size = select(open && !grows, mean, Reals(0));
  return reach;
}

/// What an examination needs of a piece that has been taken.
struct Evidence {
  States before;
  States stage;
  States after;
  Truths suspects;
  Noises noise;
  Noises noise_mean;
  Reals length;
};

SHOAL_INLINE Truths is_suspect(const States& before, const States& after) {
  Truths suspect{};
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    if (Model::state(i).truncated) suspect = suspect || (0 < before[i] && !(0 < after[i]));
    if (Model::state(i).logarithmic)
      suspect = suspect || (kLogOfZero < before[i] &&
                            !(abs(after[i] - before[i]) <= static_cast<Real>(kSuspectChange)));
  }
  return suspect;
}

SHOAL_ROUTINE void examine(const Evidence& evidence, const Step& step) {
  const auto& [before, stage, after, suspects, noise, noise_mean, length] = evidence;
  // A population that ends at 0 from below this share of its initial value is left out. The slope
  // of a square root is infinite at 0, but does no harm to a population that is almost gone.
  constexpr double kRemnant = 1e-3;
  Truths overshoots{};
  States unit;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    const StateTraits state = Model::state(i);
    unit[i] = state.moves ? abs(before[i]) + abs(after[i] - before[i]) : Reals(0);
    if (state.logarithmic) {
      unit[i] = select(kLogOfZero < before[i], Reals(1), Reals(0));
      overshoots = overshoots || before[i] + static_cast<Real>(kSuspectChange) < stage[i];
    } else if (state.truncated && state.moves) {
      const Truths ends_empty = !(0 < after[i]);
      const Reals peak = max(before[i], stage[i]);
      const auto remnant = static_cast<Real>(kRemnant * step.segment.inputs[Model::kInitials + i]);
      unit[i] = select(ends_empty, select(peak < remnant, Reals(0), peak), unit[i]);
      overshoots = overshoots || (ends_empty && 2 * before[i] < stage[i] && kTrace < stage[i]);
    }
  }
  Truths suspect = step.diagnostics.unstable_state == 0 && suspects;

  // A step may start in a stable region while its trial stage lies in an unstable one.
  SHOAL_KEEP_LOOP
  for (int at_stage = 0; at_stage < 2 && any(suspect); ++at_stage) {
    const States position = at_stage == 0 ? before : stage;
    const Reach reach = reach_at(step.scope(position, noise, noise_mean), unit, length, suspect);
    constexpr Real kBeyondMeasure = 1000;
    const Reals size =
        at_stage == 0 ? reach.size
                      : select(reach.overflows && overshoots, Reals(kBeyondMeasure), reach.size);
    note_rate(step.diagnostics, suspect && 0 < size, size / length,
              static_cast<Real>(kStableReach) < size, reach.state);
    suspect = suspect && (overshoots || 1 < size);
  }
}

}  // namespace shoal::kernels
