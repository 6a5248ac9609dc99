#pragma once

#include "kernels/path/path.hpp"

// What keeps a path in its domain: truncation, absorption, and the end of paths that diverge.

namespace shoal::kernels {

constexpr Real kLogOfZero = -kNever;
/// A population whose logarithm is past this has no finite value in double precision.
constexpr Real kLargestLog = 709;

/// A change that should reach an edge is scaled by this, so that rounding cannot leave it short.
constexpr Real kJustOver = 1 + static_cast<Real>(kSingle ? 0x1p-20 : 0x1p-48);

SHOAL_INLINE Real zero_of(int state) { return Model::state(state).logarithmic ? kLogOfZero : 0; }

SHOAL_INLINE bool can_be_held(int state) {
  bool absorbed = false;
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c) absorbed = absorbed || Model::absorbs(c, state);
  return absorbed;
}

SHOAL_INLINE Truths is_held(const Path& path, int state) {
  Truths held{};
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    if (Model::absorbs(c, state)) held = held || path.extinct_at[c] < kNever;
  return held;
}

SHOAL_INLINE void hold_absorbed(Path& path) {
  if constexpr (Model::kAbsorbingConditions > 0) {
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i)
      if (can_be_held(i)) path.position.set_where(is_held(path, i), i, zero_of(i));
  }
}

/// The lanes in which a coordinate stays as it is: held at 0, or on a wall that has absorbed it.
SHOAL_INLINE Truths is_still(const Path& path, int state, const Step& step) {
  Truths still = is_held(path, state);
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w) {
    if (Model::wall(w).state != state || !Model::wall(w).absorbs) continue;
    const Level level = Model::wall_level(w, step.scope(path));
    still = still || path.position.above(state, level.high, level.low) == 0;
  }
  return still;
}

/// Where a change would take a coordinate, for the inner stages of a scheme.
SHOAL_INLINE Reals trial_position(const Path& path, int state, const Reals& change,
                                  const Step& step) {
  const Reals& now = path.position.high[state];
  if (!Model::state(state).moves) return now;
  Reals trial = now + change;
  if (Model::state(state).logarithmic) trial = select(now == kLogOfZero, now, trial);
  if (Model::state(state).truncated) trial = max(trial, Reals(0));
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w) {
    if (Model::wall(w).state != state) continue;
    const Reals level = Model::wall_level(w, step.scope(path)).high;
    trial = Model::wall(w).side > 0 ? max(trial, level) : min(trial, level);
  }
  if (Model::kHasAbsorbingWalls || can_be_held(state))
    trial = select(is_still(path, state, step), now, trial);
  return trial;
}

SHOAL_INLINE States trial_positions(const Path& path, const States& change, const Step& step) {
  States trial;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) trial[i] = trial_position(path, i, change[i], step);
  return trial;
}

SHOAL_INLINE Real blame(Failure failure, int culprit) {
  return static_cast<Real>(failure_code(failure, culprit));
}

SHOAL_INLINE void fail(Path& path, Diagnostics& diagnostics, const Truths& failed,
                       const Reals& failure, const Reals& time) {
  if (!any(failed)) return;
  diagnostics.failure = select(failed, failure, diagnostics.failure);
  path.failed_at = select(failed, time, path.failed_at);
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    path.extinct_at[c] = select(failed && path.extinct_at[c] == kNever,
                                Reals(static_cast<Real>(kNotANumber)), path.extinct_at[c]);
}

/// Ends the paths with a state that is no longer finite.
SHOAL_INLINE void detect_failure(Path& path, Diagnostics& diagnostics, const Reals& time) {
  const Truths alive = path.alive();
  Truths failed{};
  Reals culprit = 0;
  SHOAL_UNROLL
  for (int i = Model::kStates - 1; i >= 0; --i) {
    const Reals& x = path.position.high[i];
    const Truths broken =
        alive && !(Model::state(i).logarithmic ? x < kLargestLog : abs(x) < kNever);
    culprit = select(broken, Reals(blame(Failure::kStateNotFinite, i)), culprit);
    failed = failed || broken;
  }
  fail(path, diagnostics, failed, culprit, time);
}

/// Undoes, in some lanes, what stepping and settling do.
SHOAL_INLINE void restore_where(const Truths& mask, const Path& saved, Path& path) {
  path.position.copy_where(mask, saved.position);
  path.wait.copy_where(mask, saved.wait);
  path.running.copy_where(mask, saved.running);
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    path.extinct_at[c] = select(mask, saved.extinct_at[c], path.extinct_at[c]);
  path.failed_at = select(mask, saved.failed_at, path.failed_at);
}

}  // namespace shoal::kernels
