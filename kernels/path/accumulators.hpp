#pragma once

#include "kernels/path/bridge.hpp"

// Running integrals, by the trapezoidal rule, and running extremes.

namespace shoal::kernels {

/// Updates running extreme `k` with the path's present value; `first` initialises it instead.
SHOAL_INLINE void note_extreme(Path& path, int k, const Step& step, bool first = false) {
  const int side = Model::accumulator(k).side;
  const int state = Model::accumulator(k).state;
  const Reals value =
      state < 0 ? Model::accumulated(k, step.scope(path)) : path.position.high[state];
  const Reals rest = state < 0 ? Reals(0) : path.position.rest(state);
  // A NaN replaces the running extreme, and stays there.
  const Truths undefined = !(value <= kNever);
  const Truths record = 0 < path.running.above(k, value, rest) * static_cast<Real>(side);
  path.running.set_where(first ? !Truths{} : record || undefined, k, value, rest);
}

SHOAL_INLINE void note_extremes(Path& path, const Step& step, bool first = false) {
  SHOAL_UNROLL
  for (int k = 0; k < Model::kAccumulators; ++k)
    if (Model::accumulator(k).side != 0) note_extreme(path, k, step, first);
}

/// Updates running extreme `k` with the Brownian bridge's excursion between the ends of a piece.
SHOAL_INLINE void note_excursion(Path& path, int k, const Sums<Model::kStates>& before,
                                 const Step& step, const Piece& piece) {
  const int state = Model::accumulator(k).state;
  const auto side = static_cast<Real>(Model::accumulator(k).side);
  const Bridge bridge =
      Model::excursion_bridge(k, step.scope(before.high, piece.noise_at_start, piece.noise_mean));
  const Reals variance = bridge_variance(path, state, side, bridge.variance_rate, step, piece);
  const Reals from = before.above(state, path.running.high[k], path.running.rest(k)) * side;
  const Reals to = path.position.above(state, path.running.high[k], path.running.rest(k)) * side;
  const Truths near = from * to < variance * kLongestReach;
  if (!any(near)) return;

  const Reals reach = bridge_reach(step.bridge_words, step.stream, step.number, piece.number, state,
                                   side, variance);
  // The root of (from + x)(to + x) = reach, in a form that does not cancel.
  const Reals rise = to - from;
  const Reals beyond =
      2 * (reach - from * to) / (sqrt(fma(rise, rise, 4 * reach)) + (from + to)) - bridge.standoff;
  Sums<1> extreme;
  extreme.set(0, path.running.high[k]);
  extreme.add(0, path.running.rest(k) - beyond * side);
  if (Model::state(state).truncated) extreme.set_where(extreme.high[0] < 0, 0, Reals(0));
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w) {
    if (Model::wall(w).state != state) continue;
    const auto [high, low] = Model::wall_level(w, step.scope(path));
    extreme.set_where(extreme.above(0, high, low) * static_cast<Real>(Model::wall(w).side) < 0, 0,
                      high, low);
  }
  path.running.set_where(near && 0 < beyond, k, extreme.high[0], extreme.rest(0));
}

/// The sum of an integrand's values at two positions, for the start and the end of a piece.
SHOAL_INLINE Reals sum_at_ends(const Path& path, int k, const States& first, const States& last,
                               const Reals* running_before, const Step& step, const Piece& piece) {
  return Model::accumulated(
             k, step.scope(first, piece.noise_at_start, piece.noise_mean, running_before)) +
         Model::accumulated(
             k, step.scope(last, piece.noise_at_end, piece.noise_mean, path.running.high.data()));
}

/// The sum of an integrand's values at the scheme's stages. If the move withheld a share of a
/// population's outflows, the same share is withheld from the integrand.
SHOAL_INLINE Reals sum_at_stages(const Path& path, int k, const Move& move,
                                 const Reals* running_before, const Step& step,
                                 const Piece& piece) {
  const Reals whole = sum_at_ends(path, k, move.start, move.stage, running_before, step, piece);
  Reals sum = whole;
  for (int i = 0; i < Model::kStates; ++i) {
    if (!Model::state(i).drains || !any(0 < move.withheld[i])) continue;
    States first = move.start;
    States last = move.stage;
    first[i] = last[i] = 0;
    const Reals empty = sum_at_ends(path, k, first, last, running_before, step, piece);
    sum = select(0 < move.withheld[i], fma(move.withheld[i], empty - whole, sum), sum);
  }
  return sum;
}

SHOAL_INLINE void accumulate(Path& path, const Sums<Model::kStates>& before, const Move& move,
                             const Step& step, const Piece& piece) {
  const Array<Reals, Model::kAccumulators> running_before = path.running.high;
  SHOAL_UNROLL
  for (int k = 0; k < Model::kAccumulators; ++k) {
    const AccumulatorTraits traits = Model::accumulator(k);
    if (traits.side == 0) {
      const Reals sum = traits.follows_scheme
                            ? sum_at_stages(path, k, move, running_before.data(), step, piece)
                            : sum_at_ends(path, k, before.high, path.position.high,
                                          running_before.data(), step, piece);
      path.running.add(k, sum * (piece.length * Real{0.5}));
    } else {
      note_extreme(path, k, step);
      if (traits.noisy) note_excursion(path, k, before, step, piece);
    }
  }
}

}  // namespace shoal::kernels
