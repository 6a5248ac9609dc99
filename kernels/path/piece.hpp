#pragma once

#include "kernels/noise/fading.hpp"
#include "kernels/path/passage.hpp"
#include "kernels/path/stability.hpp"
#include "kernels/path/walls.hpp"
#include "kernels/schemes/all.hpp"

// Moving a group of paths through a step, or through one piece of it.

namespace shoal::kernels {

SHOAL_INLINE Move plain_move(const Path& path, const Step& step, const Piece& piece) {
  return move_by(Using<Model::kScheme>{}, path, step, piece);
}

/// Lanes near an edge get their fading noises after the rest of the move. If any other lane's move
/// would pass an edge, the move is redone with that lane treated in the same way.
SHOAL_INLINE Move move_near_edges(const Path& path, const Step& step, Piece piece) {
  piece.defers_fading =
      0 < piece.length &&
      Model::near_edge(step.scope(path.position.high, piece.noise_at_start, piece.noise_mean),
                       piece.length);
  while (true) {
    Piece quiet = piece;
    quiet.increments = piece.without_fading(piece.increments);
    Move move = plain_move(path, step, quiet);
    const Truths strays =
        !piece.defers_fading && 0 < piece.length && passes_an_edge(path, move.change, step);
    if (!any(strays)) [[likely]] {
      // The copies let the originals stay in registers.
      if (any(piece.defers_fading))
        move.change = with_fading_noise(Path(path), move.change, step, Piece(piece));
      return move;
    }
    piece.defers_fading = piece.defers_fading || strays;
  }
}

SHOAL_INLINE Move scheme_move(const Path& path, const Step& step, const Piece& piece) {
  Move move =
      Model::kFadingNoises > 0 ? move_near_edges(path, step, piece) : plain_move(path, step, piece);
  SHOAL_UNROLL
  for (int i = 0; Model::kHasAbsorbingWalls && i < Model::kStates; ++i)
    move.change[i] = select(is_still(path, i, step), Reals(0), move.change[i]);
  return move;
}

/// One cheap test that detects all unusual cases: a population at 0, divergence, and a change large
/// enough to suggest instability. A false alarm costs only time.
SHOAL_INLINE Truths is_usual(const States& before, const States& change, const States& after) {
  // With this weight a change of kSuspectChange outweighs the logarithm of any real population.
  constexpr Real kWeight = 512;
  // Several logarithms share one comparison, of the sum of their squares.
  constexpr int kShared = 4;
  Truths usual = !Truths{};
  Reals squares = 0;
  int summed = 0;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    const StateTraits state = Model::state(i);
    if (state.logarithmic) {
      const Reals size = Model::kHasSlopes ? fma(change[i], Reals(kWeight), after[i]) : after[i];
      squares = summed++ == 0 ? size * size : fma(size, size, squares);
    } else if (state.moves) {
      usual = usual && abs(after[i]) < kNever;
      if (Model::kHasSlopes && state.truncated) usual = usual && (0 < after[i] || before[i] == 0);
    }
    if (summed == kShared || (summed > 0 && i + 1 == Model::kStates)) {
      usual = usual && squares < kLargestLog * kLargestLog;
      summed = 0;
    }
  }
  return usual;
}

SHOAL_INLINE void apply_move(Path& path, const Move& move, const Step& step, const Piece& piece) {
  const States before = path.position.high;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    if (Model::state(i).moves) path.position.add(i, move.change[i]);
  const Truths usual = is_usual(before, move.change, path.position.high);
  hold_absorbed(path);

  const bool is_due = Model::kHasSlopes && step.row.is_examined != 0;
  if (!any(!usual) && !is_due) [[likely]]
    return;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    const StateTraits state = Model::state(i);
    const Truths gone = path.position.high[i] == kLogOfZero;
    if (state.logarithmic || state.truncated)
      path.position.set_where(state.logarithmic ? gone || before[i] == kLogOfZero : gone, i,
                              zero_of(i));
  }
  if constexpr (Model::kHasSlopes) {
    const Truths suspects =
        path.alive() && (is_due ? !Truths{} : is_suspect(before, path.position.high));
    // Copies are passed so that the originals can stay in registers. Noises that the slopes do not
    // read are left out, which frees their registers.
    if (any(suspects))
      examine({before, move.stage, path.position.high, suspects,
               Model::kSlopesReadNoise ? piece.noise_at_start : Noises{},
               Model::kSlopesReadNoise ? piece.noise_mean : Noises{}, piece.length},
              Step(step));
  }
  detect_failure(path, step.diagnostics, step.row.elapsed + (piece.offset + piece.length));
}

/// Returns whether a barrier was crossed.
SHOAL_INLINE bool take_piece(Path& path, const Step& step, const Piece& piece, const Move& move) {
  const Sums<Model::kStates> before = path.position;
  apply_move(path, move, step, piece);
  const bool crossed = watch_barriers(path, before, step, piece);
  if (Model::kAbsorbingConditions > 0 && crossed) hold_absorbed(path);
  confine(path, before, step, piece);
  accumulate(path, before, move, step, piece);
  return crossed;
}

}  // namespace shoal::kernels
