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

/// The position of a piece relative to a barrier.
struct Approach {
  Reals side;
  /// The gaps at the piece's ends. `from` is NaN if a moving level was out of reach; then no bridge
  /// applies.
  Reals from;
  Reals to;
  Reals variance;
  Reals standoff;
};

SHOAL_INLINE Reals curved_gap(int b, const Scope<Real>& at, const Reals& counter, const Step& step,
                              const Reals& offset) {
  const Reals first = Model::gap_at_start(b, at, counter);
  if (!Model::barrier(b).moves) return first;
  return fma(Model::gap_at_end(b, at, counter) - first, offset * step.segment.inverse_length,
             first);
}

/// `counter` is the number of the next firing, if the barrier is a trigger barrier.
SHOAL_INLINE Approach approach_to(const Path& path, int b, const Sums<Model::kStates>& before,
                                  const Sums<Model::kStates>& after, const Reals& counter,
                                  const Step& step, const Piece& piece) {
  const Scope<Real> start = step.scope(before.high, piece.noise_at_start, piece.noise_mean);
  const auto [rate, standoff] = Model::barrier_bridge(b, start, counter);
  const Reals end_offset = piece.offset + piece.length;
  if (Model::barrier(b).curved) {
    const Scope<Real> end = step.scope(after.high, piece.noise_at_end, piece.noise_mean);
    return {1, curved_gap(b, start, counter, step, piece.offset),
            curved_gap(b, end, counter, step, end_offset), rate * piece.length, standoff};
  }
  const BarrierLevel level = Model::barrier_level(b, start);
  return {level.side, gap_to(b, level, before, step, piece.offset, false),
          gap_to(b, level, after, step, end_offset, true),
          bridge_variance(path, Model::barrier(b).state, level.side, rate, step, piece), standoff};
}

/// A quick test that passes wherever a crossing is possible.
SHOAL_INLINE Truths within_reach(const Path& path, int b, const States& before, const Step& step,
                                 const Piece& piece) {
  const BarrierTraits barrier = Model::barrier(b);
  const Truths open = path.extinct_at[barrier.condition] == kNever;
  if (barrier.moves || barrier.curved) return open;
  const Scope<Real> start = step.scope(before, piece.noise_at_start, piece.noise_mean);
  const Reals side = Model::barrier_level(b, start).side;
  return open &&
         either_at_most(before[barrier.state] * side, path.position.high[barrier.state] * side,
                        Model::barrier_limit(b, start));
}

SHOAL_INLINE bool watch_barrier(Path& path, int b, const Sums<Model::kStates>& before,
                                const Step& step, const Piece& piece) {
  const BarrierTraits barrier = Model::barrier(b);
  const auto [side, from, to, variance, standoff] =
      approach_to(path, b, before, path.position, 0, step, piece);
  const Truths near =
      path.extinct_at[barrier.condition] == kNever && !(variance * kLongestReach < from * to) &&
      Model::guard(b, step.scope(before.high, piece.noise_at_start, piece.noise_mean), 0);
  if (!any(near)) return false;

  Truths crossed = near && is_past(b, to);
  const Truths undecided = near && 0 < variance && 0 <= to && !crossed;
  if (barrier.noisy && any(undecided))
    crossed =
        crossed || (undecided && (from + standoff) * (to + standoff) <=
                                     bridge_reach(step.bridge_words, step.stream, step.number,
                                                  piece.number, barrier.state, side, variance));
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

/// Checks the parts of extinction conditions that are not barriers.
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
      // Curved barriers were already checked by watch_other_conditions.
      if (Model::barrier(b).curved) continue;
      const BarrierLevel level = Model::barrier_level(b, step.scope(path));
      const Reals gap = gap_to(b, level, path.position, step, offset, true);
      if (mark_extinct(path, Model::barrier(b).condition,
                       is_past(b, gap) && Model::guard(b, step.scope(path), 0),
                       step.row.elapsed + offset))
        found = true;
    }
    found = found && Model::kAbsorbingConditions > 0;
  }
}

}  // namespace shoal::kernels
