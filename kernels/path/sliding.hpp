#pragma once

#include "kernels/path/bounds.hpp"

// A population that runs empty passes on only what it has and receives. Its outflows are those
// parts of the drift that cease where it is 0. A share of them is withheld, from their source and
// their destinations alike, so every linear total that the equations conserve stays conserved.
// Along 0 this is Filippov's sliding motion.

namespace shoal::kernels {

/// The number of passes over populations that may feed each other in a chain. Each pass settles at
/// least one more of them.
SHOAL_INLINE constexpr int chain_passes(int populations) {
  return populations < 4 ? populations : 4;
}

constexpr Real kTrace = static_cast<Real>(1e-30);
constexpr bool kHasDrains = Model::kDrainingStates > 0;

/// A sliding population at 0 is read just above it, where its outflows are open, unless it has
/// nothing to pass on.
SHOAL_INLINE States with_open_outflows(States position, const Path& path, const Noises& noise,
                                       const Step& step, const Piece& piece) {
  // Several passes are needed, because a population may be supplied by one with a higher index.
  SHOAL_UNROLL
  for (int turn = 0; turn < chain_passes(Model::kSlidingStates) * Model::kStates; ++turn) {
    const int i = turn % Model::kStates;
    if (!Model::state(i).slides) continue;
    const Truths supplied = 0 < path.position.high[i] ||
                            0 < Model::inflow(i, step.scope(position, noise, piece.noise_mean));
    position[i] =
        select(position[i] == 0 && supplied && !is_held(path, i), Reals(kTrace), position[i]);
  }
  return position;
}

/// The change in the drift, averaged over the stages, if population `state` is set to 0.
SHOAL_ROUTINE States relief_from(int state, const Move& move, int stages, const Step& step,
                                 const Piece& piece) {
  States relief{};
  SHOAL_KEEP_LOOP
  for (int reading = 0; reading < 2 * stages; ++reading) {
    const bool is_empty = reading % 2 == 1;
    States position = reading < 2 ? move.start : move.stage;
    if (is_empty) position[state] = 0;
    const States drift = Model::drift(step.scope(
        position, reading < 2 ? piece.noise_at_start : piece.noise_at_end, piece.noise_mean));
    const Real weight = (is_empty ? Real{1} : Real{-1}) / static_cast<Real>(stages);
    for (int i = 0; i < Model::kStates; ++i) relief[i] = fma(drift[i], Reals(weight), relief[i]);
  }
  return relief;
}

/// The move with enough of the outflows withheld that no population is overdrawn. Withholding one
/// population's outflow may leave the next one short, so there are several passes.
SHOAL_ROUTINE Move withhold(const States position, Move move, int stages, const Step& step,
                            const Piece piece) {
  move.withheld = {};
  SHOAL_KEEP_LOOP
  for (int turn = 0; turn < chain_passes(Model::kDrainingStates) * Model::kStates; ++turn) {
    const int i = turn % Model::kStates;
    const Reals shortfall = -fma(position[i], Reals(kJustOver * kJustOver), move.change[i]);
    const Truths overdrawn =
        0 < shortfall && move.withheld[i] < 1 && 0 < move.start[i] + move.stage[i];
    if (!Model::state(i).drains || !any(overdrawn)) continue;
    const States relief = relief_from(i, move, stages, step, piece);
    const Reals needed = shortfall / (relief[i] * piece.length);
    const Truths helped = overdrawn && 0 < needed && needed < kNever;
    const Truths met = helped && needed <= 1 - move.withheld[i];
    const Reals share = select(met, needed, 1 - move.withheld[i]);
    for (int j = 0; j < Model::kStates; ++j)
      move.change[j] =
          select(helped, fma(share * piece.length, relief[j], move.change[j]), move.change[j]);
    move.change[i] = select(met, -position[i] * kJustOver, move.change[i]);
    move.withheld[i] = select(helped, move.withheld[i] + share, move.withheld[i]);
  }
  return move;
}

/// `move.change` must come from the drift alone, read at `stages` of the move's stages.
SHOAL_INLINE void limit_outflows(const Path& path, const Step& step, const Piece& piece, int stages,
                                 Move& move) {
  // Under noise that does not fade a population never rests at 0. Its wall alone keeps it from
  // going negative, so its stock counts as unlimited here.
  States stock = path.position.high;
  SHOAL_UNROLL
  for (int w = 0; w < Model::kWalls; ++w) {
    if (Model::wall(w).given) continue;
    Reals& own = stock[Model::wall(w).state];
    own = select(0 < Model::wall_variance_rate(w, step.scope(path)), Reals(kNever), own);
  }
  Truths overdrawn{};
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    if (Model::state(i).drains) overdrawn = overdrawn || stock[i] + move.change[i] < 0;
  move.withheld = {};
  if (kHasDrains && any(overdrawn)) [[unlikely]]
    move = withhold(stock, move, stages, step, piece);
}

/// Sets the move's change to `rate` times `span`, with outflows limited to what the populations
/// have, plus `shock`.
SHOAL_INLINE void set_change(const Path& path, const Step& step, const Piece& piece, int stages,
                             const States& rate, const Reals& span, const States& shock,
                             Move& move) {
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    move.change[i] = kHasDrains ? rate[i] * span : fma(rate[i], span, shock[i]);
  if constexpr (kHasDrains) {
    limit_outflows(path, step, piece, stages, move);
    SHOAL_UNROLL
    for (int i = 0; i < Model::kStates; ++i) move.change[i] = move.change[i] + shock[i];
  }
}

}  // namespace shoal::kernels
