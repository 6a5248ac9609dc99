#pragma once

#include "kernels/path/path.hpp"

// What keeps a path in its domain: truncation, absorption, and the end of paths that diverge.

namespace shoal::kernels {

constexpr Real kLogOfZero = -kNever;
/// A population whose logarithm is past this has no finite value in double precision.
constexpr Real kLargestLog = 709;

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

/// Where a change would take a coordinate, for the inner stages of a scheme.
SHOAL_INLINE Reals trial_position(const Path& path, int state, const Reals& change) {
  const Reals& now = path.position.high[state];
  if (!Model::state(state).moves) return now;
  Reals trial = now + change;
  if (Model::state(state).logarithmic) trial = select(now == kLogOfZero, now, trial);
  if (Model::state(state).truncated) trial = max(trial, Reals(0));
  if (can_be_held(state)) trial = select(is_held(path, state), Reals(zero_of(state)), trial);
  return trial;
}

SHOAL_INLINE Real blame(Failure failure, int culprit) {
  return static_cast<Real>(failure_code(failure, culprit));
}

SHOAL_INLINE void fail(Path& path, Ledger& ledger, const Truths& failed, const Reals& failure,
                       const Reals& time) {
  if (!any(failed)) return;
  ledger.failure = select(failed, failure, ledger.failure);
  path.failed_at = select(failed, time, path.failed_at);
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    path.extinct_at[c] = select(failed && path.extinct_at[c] == kNever,
                                Reals(static_cast<Real>(kNotANumber)), path.extinct_at[c]);
}

/// Ends the paths with a state that is no longer finite.
SHOAL_INLINE void detect_failure(Path& path, Ledger& ledger, const Reals& time) {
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
  fail(path, ledger, failed, culprit, time);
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

SHOAL_INLINE void apply_change(Path& path, const States& change, const Step& step,
                               const Piece& piece) {
  const States before = path.position.high;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    if (!Model::state(i).moves) continue;
    path.position.add(i, change[i]);
    if (Model::state(i).truncated) path.position.set_where(path.position.high[i] < 0, i, Reals(0));
  }
  hold_absorbed(path);

  // One test for each state finds both rare cases: a population at zero, and divergence.
  Truths usual = !Truths{};
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    if (Model::state(i).moves)
      usual = usual &&
              abs(path.position.high[i]) < (Model::state(i).logarithmic ? kLargestLog : kNever);
  if (any(!usual)) [[unlikely]] {
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i)
      if (Model::state(i).logarithmic)
        path.position.set_where(before[i] == kLogOfZero || path.position.high[i] == kLogOfZero, i,
                                Reals(kLogOfZero));
    detect_failure(path, step.ledger, step.row.elapsed + (piece.offset + piece.length));
  }
}

}  // namespace shoal::kernels
