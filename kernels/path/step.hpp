#pragma once

#include "kernels/noise/ornstein_uhlenbeck.hpp"
#include "kernels/noise/switching.hpp"
#include "kernels/path/passage.hpp"
#include "kernels/schemes/euler.hpp"
#include "kernels/schemes/heun.hpp"
#include "kernels/schemes/milstein.hpp"

// One time step of a group of paths.

namespace shoal::kernels {

using StepNormals = Increments<Real, Model::kWieners + 2 * Model::kOuNoises>;

SHOAL_INLINE States scheme_change(const Path& path, const Step& step, const Piece& piece) {
  if constexpr (Model::kScheme == Scheme::kHeun) return heun_change(path, step, piece);
  if constexpr (Model::kScheme == Scheme::kMilstein) return milstein_change(path, step, piece);
  return euler_change(path, step, piece);
}

/// Returns whether a barrier was crossed.
SHOAL_INLINE bool take_piece(Path& path, const Step& step, const Piece& piece) {
  const Sums<Model::kStates> before = path.position;
  apply_change(path, scheme_change(path, step, piece), step, piece);
  const bool crossed = watch_barriers(path, before, step, piece);
  if (Model::kAbsorbingConditions > 0 && crossed) hold_absorbed(path);
  accumulate(path, before, step, piece);
  return crossed;
}

SHOAL_INLINE bool cuts_steps(int noise) {
  return Model::noise_law(noise) == NoiseLaw::kSwitchingThatCutsSteps;
}

/// Draws the piece's share of the increments that remain, by the Brownian bridge.
SHOAL_INLINE void split_increments(const Step& step, const Reals& remaining, const Truths& cut,
                                   Wieners& increments, Piece& piece) {
  piece.increments = increments;
  if (Model::kWieners == 0 || !any(cut)) return;
  const Reals share = piece.length / remaining;
  const Reals deviation = sqrt(share * (remaining - piece.length));
  Array<Reals, 4> normals{};
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) {
    if (j % 4 == 0)
      draw_normals<Real>(step.stream, step.number,
                         upper_address(Purpose::kSplitting, j / 4, piece.number), normals);
    piece.increments[j] =
        select(cut, fma(share, increments[j], deviation * normals[j % 4]), increments[j]);
    increments[j] = increments[j] - piece.increments[j];
  }
}

SHOAL_INLINE void restore_where(const Truths& mask, const Path& saved, Path& path) {
  path.position.copy_where(mask, saved.position);
  path.wait.copy_where(mask, saved.wait);
  path.running.copy_where(mask, saved.running);
  SHOAL_UNROLL
  for (int c = 0; c < Model::kConditions; ++c)
    path.extinct_at[c] = select(mask, saved.extinct_at[c], path.extinct_at[c]);
  path.failed_at = select(mask, saved.failed_at, path.failed_at);
}

/// Takes a step in pieces that end at switches. Lanes that are done wait for the others.
SHOAL_INLINE bool take_pieces(Path& path, const Step& step, const Piece& whole) {
  bool crossed = false;
  Piece piece = whole;
  Wieners increments = whole.increments;
  Reals remaining = whole.length;
  for (Truths active = !Truths{}; any(active); ++piece.number) {
    piece.length = remaining;
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i)
      if (cuts_steps(i)) piece.length = min(piece.length, max(path.wait.high[i], Reals(0)));
    const Truths cut = active && piece.length < remaining;
    split_increments(step, remaining, cut, increments, piece);

    const Reals share = (piece.offset + piece.length) * step.segment.inverse_length;
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i) {
      if (cuts_steps(i)) {
        piece.noise_at_start[i] = piece.noise_at_end[i] = piece.noise_mean[i] = path.noise.high[i];
      } else {
        piece.noise_at_end[i] =
            fma(share, whole.noise_at_end[i] - whole.noise_at_start[i], whole.noise_at_start[i]);
      }
    }

    const Path saved = path;
    if (take_piece(path, step, piece)) crossed = true;
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i) {
      if (!cuts_steps(i)) continue;
      const Truths due = cut && path.wait.high[i] <= piece.length;
      path.wait.add(i, -piece.length);
      if (any(due)) redraw(path, i, step, due);
    }
    restore_where(!active, saved, path);

    piece.noise_at_start = piece.noise_at_end;
    piece.offset = piece.offset + piece.length;
    remaining = remaining - piece.length;
    active = cut;
  }
  return crossed;
}

SHOAL_INLINE void take_step(Path& path, const Step& step, StepNormals& normals) {
  Piece piece;
  piece.number = 0;
  piece.offset = 0;
  piece.length = step.segment.length;
  int drawn = 0;
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j)
    piece.increments[j] = normals.take(step.number, drawn++);

  piece.noise_at_start = path.noise.high;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) {
    if (Model::noise_law(i) == NoiseLaw::kOrnsteinUhlenbeck) {
      const Reals for_value = normals.take(step.number, drawn++);
      const Reals for_mean = normals.take(step.number, drawn++);
      piece.noise_mean[i] = advance_ou(path, i, step.segment.noises[i], for_value, for_mean);
    } else {
      piece.noise_mean[i] = cuts_steps(i) ? path.noise.high[i] : advance_switching(path, i, step);
    }
  }
  piece.noise_at_end = path.noise.high;

  bool found = false;
  if constexpr (Model::kCutsSteps) {
    found = take_pieces(path, step, piece);
  } else {
    found = take_piece(path, step, piece);
  }
  if (watch_other_conditions(path, step)) found = true;
  if (Model::kAbsorbingConditions > 0 && found) settle(path, step);
}

}  // namespace shoal::kernels
