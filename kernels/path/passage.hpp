#pragma once

#include "kernels/path/accumulators.hpp"
#include "kernels/path/bridge.hpp"

// First passage: when each extinction condition first holds.

namespace shoal::kernels {

SHOAL_INLINE Truths is_past(int barrier, const Reals& gap) {
  return Model::barrier(barrier).strict ? gap < 0 : gap <= 0;
}

/// Returns whether any lane is newly extinct.
SHOAL_INLINE bool mark_extinct(Path& path, int condition, const Truths& holds, const Reals& time) {
  const Truths fresh = holds && path.extinct_at[condition] == kNever;
  path.extinct_at[condition] = select(fresh, time, path.extinct_at[condition]);
  return any(fresh);
}

/// The distance to a barrier at `offset` into the step; it is negative beyond the barrier.
SHOAL_INLINE Reals gap_to(int barrier, const BarrierLevel& level,
                          const Sums<Model::kStates>& position, const Step& step,
                          const Reals& offset, bool at_end) {
  const int state = Model::barrier(barrier).state;
  const Reals to_start = position.above(state, level.start_high, level.start_low);
  if (!Model::barrier(barrier).moves) return to_start * level.side;
  const Reals to_end = position.above(state, level.end_high, level.end_low);
  if (!Model::kCutsSteps) return (at_end ? to_end : to_start) * level.side;
  const Reals shift = (level.start_high - level.end_high) + (level.start_low - level.end_low);
  const Reals between = fma(shift, offset * step.segment.inverse_length, to_start);
  return (at_end ? select(abs(shift) < kNever, between, to_end) : between) * level.side;
}

/// A quick test that passes wherever a crossing is possible. Its margin covers the low parts.
SHOAL_INLINE Truths within_reach(const Path& path, int b, const States& before, const Step& step,
                                 const Piece& piece) {
  const BarrierTraits barrier = Model::barrier(b);
  const Truths open = path.extinct_at[barrier.condition] == kNever;
  if (barrier.moves) return open;
  const Scope<Real> start = step.scope(before, piece.noise_at_start, piece.noise_mean);
  const BarrierLevel level = Model::barrier_level(b, start);
  const Reals reach =
      Model::barrier_variance_rate(b, start) * (piece.length * (kLongestReach + Real{0.1}));
  const Reals limit = fma(level.start_high, level.side, abs(level.start_high) * Real{1e-6}) +
                      (Model::state(barrier.state).noisy ? sqrt(reach) : Reals(0));
  const Truths near = either_at_most(before[barrier.state] * level.side,
                                     path.position.high[barrier.state] * level.side, limit);
  return open && near;
}

SHOAL_INLINE bool watch_barrier(Path& path, int b, const Sums<Model::kStates>& before,
                                const Step& step, const Piece& piece) {
  const BarrierTraits barrier = Model::barrier(b);
  const Scope<Real> start = step.scope(before.high, piece.noise_at_start, piece.noise_mean);
  const BarrierLevel level = Model::barrier_level(b, start);
  const Reals variance = bridge_variance(path, barrier.state, level.side,
                                         Model::barrier_variance_rate(b, start), piece);
  // This is not a number if a moving level was out of reach at the start; then no bridge applies.
  const Reals from = gap_to(b, level, before, step, piece.offset, false);
  const Reals to = gap_to(b, level, path.position, step, piece.offset + piece.length, true);

  const Truths near =
      path.extinct_at[barrier.condition] == kNever && !(variance * kLongestReach < from * to);
  if (!any(near)) return false;

  Truths crossed = is_past(b, to);
  const Truths undecided = near && 0 < variance && 0 <= to && !crossed;
  if (Model::state(barrier.state).noisy && any(undecided))
    crossed =
        crossed || (undecided && from * to <= bridge_reach(step.stream, step.number, piece.number,
                                                           barrier.state, level.side, variance));
  // Where the straight line meets the level, after reflecting the end if it lies on the near side.
  const Reals share = from / (from + abs(to));
  const Reals delay = select(0 <= share && share <= 1, share, Reals(1)) * piece.length;
  return mark_extinct(path, barrier.condition, crossed, step.row.elapsed + (piece.offset + delay));
}

SHOAL_INLINE bool watch_barriers(Path& path, const Sums<Model::kStates>& before, const Step& step,
                                 const Piece& piece) {
  Truths near{};
  SHOAL_UNROLL
  for (int b = 0; b < Model::kBarriers; ++b) {
    const Truths near_this = within_reach(path, b, before.high, step, piece);
    near = near || near_this;
  }
  if (!any(near)) [[likely]]
    return false;

  bool found = false;
  SHOAL_UNROLL
  for (int b = 0; b < Model::kBarriers; ++b)
    if (watch_barrier(path, b, before, step, piece)) found = true;
  return found;
}

/// Checks the parts of conditions that are no barriers.
SHOAL_INLINE bool watch_other_conditions(Path& path, const Step& step, const Reals& offset) {
  bool found = false;
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    if (Model::has_rest(c) &&
        mark_extinct(path, c, Model::rest_holds(c, step.scope(path)), step.row.elapsed + offset))
      found = true;
  return found;
}

/// Brings extremes and conditions up to date after states have jumped. Absorption is itself a
/// jump, which may fulfil further conditions.
SHOAL_INLINE void settle(Path& path, const Step& step, const Reals& offset) {
  for (bool found = true; found;) {
    hold_absorbed(path);
    note_extremes(path, step);
    found = watch_other_conditions(path, step, offset);
    SHOAL_UNROLL
    for (int b = 0; b < Model::kBarriers; ++b) {
      const BarrierLevel level = Model::barrier_level(b, step.scope(path));
      const Reals gap = gap_to(b, level, path.position, step, offset, true);
      if (mark_extinct(path, Model::barrier(b).condition, is_past(b, gap),
                       step.row.elapsed + offset))
        found = true;
    }
    found = found && Model::kAbsorbingConditions > 0;
  }
}

}  // namespace shoal::kernels
