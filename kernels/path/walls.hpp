#pragma once

#include "kernels/path/bridge.hpp"

// Keeping a piece within walls. Reflection raises a path's end by the depth to which the free path
// went below the wall (Lepingle, Mathematics and Computers in Simulation 38, 1995). That depth is
// drawn from the Brownian bridge, which is exact where drift and noise are constant.

namespace shoal::kernels {

SHOAL_INLINE void put_back_on_walls(Path& path, const Step& step) {
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w) {
    const WallTraits wall = Model::wall(w);
    const auto [high, low] = Model::wall_level(w, step.scope(path));
    const Reals gap = path.position.above(wall.state, high, low) * static_cast<Real>(wall.side);
    path.position.set_where(gap < 0, wall.state, high, low);
  }
}

/// Records the amount added to a population to keep it from going negative, unless the amount is
/// mere rounding.
SHOAL_INLINE void note_made_up(const Path& path, int state, const Reals& amount,
                               const Reals& before, Diagnostics& diagnostics) {
  const Truths counts = before * Real{0x1p-12} < amount && amount < kNever && path.alive();
  if (!any(counts)) return;
  diagnostics.made_up = select(counts, diagnostics.made_up + amount, diagnostics.made_up);
  // The state is blamed only if its amount is a significant part of the total so far.
  const Truths matters = counts && diagnostics.made_up * Real{0x1p-8} < amount;
  diagnostics.made_up_state =
      select(matters, Reals(static_cast<Real>(state)), diagnostics.made_up_state);
}

SHOAL_INLINE void meet_wall(Path& path, int w, const Sums<Model::kStates>& before, const Step& step,
                            const Piece& piece) {
  const WallTraits wall = Model::wall(w);
  const auto side = static_cast<Real>(wall.side);
  const Scope<Real> start = step.scope(before.high, piece.noise_at_start, piece.noise_mean);
  const auto [high, low] = Model::wall_level(w, start);
  const Reals from = before.above(wall.state, high, low) * side;
  const Reals to = path.position.above(wall.state, high, low) * side;
  const Reals variance =
      bridge_variance(path, wall.state, side, Model::wall_variance_rate(w, start), step, piece);
  Truths touches = (to < 0 || from * to < variance * kLongestReach) && !is_held(path, wall.state);
  if (!any(touches)) [[likely]]
    return;

  const Reals reach = wall.noisy ? bridge_reach(step.bridge_words, step.stream, step.number,
                                                piece.number, wall.state, side, variance)
                                 : Reals(0);
  touches = touches && (to < 0 || from * to < reach);
  const Reals rise = to - from;
  const Reals depth = (sqrt(fma(rise, rise, 4 * reach)) - (from + to)) / 2;
  const Truths rebounds = wall.absorbs ? Truths{} : touches && 0 < reach && 0 < to + depth;
  path.position.set_where(touches, wall.state, high, low);
  path.position.add_where(rebounds, wall.state, (to + depth) * side);
  if (!wall.given)
    note_made_up(path, wall.state, select(touches, select(rebounds, depth, -to), Reals(0)), from,
                 step.diagnostics);
  SHOAL_UNROLL
  for (int k = 0; k < Model::kAccumulators; ++k)
    if (Model::accumulator(k).state == wall.state && Model::accumulator(k).side == wall.side)
      path.running.set_where(touches, k, high, low);
}

/// Corrects the end of a piece so that it respects the walls, and no population is negative.
SHOAL_INLINE void confine(Path& path, const Sums<Model::kStates>& before, const Step& step,
                          const Piece& piece) {
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w)
    if (Model::state(Model::wall(w).state).moves) meet_wall(path, w, before, step, piece);
  if constexpr (Model::kWalls > 1) {
    put_back_on_walls(path, step);
    hold_absorbed(path);
  }
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    if (!Model::state(i).moves || !Model::state(i).truncated || Model::state(i).floored) continue;
    const Truths negative = path.position.high[i] < 0;
    if (!any(negative)) [[likely]]
      continue;
    note_made_up(path, i, -path.position.high[i], before.high[i], step.diagnostics);
    path.position.set_where(negative, i, Reals(0));
  }
}

}  // namespace shoal::kernels
