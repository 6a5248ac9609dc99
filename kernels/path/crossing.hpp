#pragma once

#include "kernels/noise/wiener.hpp"
#include "kernels/path/triggers.hpp"
#include "kernels/path/walls.hpp"

// Ending a piece of a step where the condition of an impulse turns true. `change` is what the
// scheme would add over the piece.

namespace shoal::kernels {

SHOAL_INLINE void shorten(Piece& piece, States& change, const Reals& share) {
  piece.length = piece.length * share;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) change[i] = change[i] * share;
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) piece.increments[j] = piece.increments[j] * share;
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i)
    piece.noise_at_end[i] =
        fma(share - 1, piece.noise_at_end[i] - piece.noise_at_start[i], piece.noise_at_end[i]);
}

/// The share of the piece after which a Brownian bridge first touches a level, given that it does.
/// `from` and `to` are the distances of its ends from the level. The odds share / (1 - share) are
/// inverse Gaussian, and are drawn as by Michael, Schucany and Haas (The American Statistician 30,
/// 1976).
SHOAL_ROUTINE Reals share_at_touch(const Step& step, U32 piece, int state, const Reals& from,
                                   const Reals& to, const Reals& variance) {
  const Block words =
      philox(step.stream, step.number, upper_address(Purpose::kTouchTime, state, piece));
  const Reals normal = first_normal<Real>(words);
  const Reals w = normal * normal * variance / (2 * from);
  const Reals root = to + w + sqrt(w * (w + 2 * to));
  return select(uniform<Real>(words[2]) * (root + to) <= root, from / (from + root),
                from * root / fma(from, root, to * to));
}

/// The first touch of a trigger barrier within a piece.
struct Touch {
  Reals barrier = -1;
  Reals share = 1;
  /// What the coordinate or the gap must add to its straight line, to be just past the level.
  Reals miss = 0;
};

SHOAL_INLINE Reals counter_of(const Path& path, int trigger_barrier) {
  return convert<Real>(path.triggers[Model::barrier(trigger_barrier).condition].firings) + 1;
}

SHOAL_INLINE void watch_trigger_barrier(const Path& path, int b, const Step& step,
                                        const Piece& piece, const States& change,
                                        const Truths& active, Touch& touch) {
  const BarrierTraits watched = Model::barrier(b);
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  const Reals counter = counter_of(path, b);
  Truths touches =
      active && path.triggers[watched.condition].phase == kArmed && Model::guard(b, start, counter);
  if (!any(touches)) return;
  Sums<Model::kStates> after = path.position;
  if (watched.curved) {
    after.high = trial_positions(path, change, step);
  } else {
    after.add(watched.state, change[watched.state]);
  }
  const auto [side, from, to, variance, standoff] =
      approach_to(path, b, path.position, after, counter, step, piece);
  touches = touches && 0 < from && 0 < variance && from * to <= variance * kLongestReach;
  if (!any(touches)) return;
  touches = touches && from * to <= bridge_reach(step.bridge_words, step.stream, step.number,
                                                 piece.number, watched.state, side, variance);
  if (!any(touches)) return;

  const Reals share = share_at_touch(step, piece.number, watched.state, from, abs(to), variance);
  // Rounding must not leave the path short of the level, where it would touch it again at once.
  const Reals hair = (from + abs(to) + sqrt(variance)) * Real{kSingle ? 0x1p-20 : 0x1p-40} +
                     abs(Model::barrier_level(b, start).start_high) * Real{0x1p-46};
  const Truths first = touches && share < touch.share;
  touch.barrier = select(first, Reals(static_cast<Real>(b)), touch.barrier);
  touch.miss = select(first, -side * (fma(share, to - from, from) + hair), touch.miss);
  touch.share = select(first, share, touch.share);
}

/// Changes `detour` as little as possible so that it moves a trigger barrier's quantity by `miss`.
SHOAL_INLINE void steer(const Wieners& loadings, const Reals& miss, const Truths& where,
                        Wieners& detour) {
  Reals drawn = 0;
  Reals variance_rate = 0;
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j) {
    drawn = fma(loadings[j], detour[j], drawn);
    variance_rate = fma(loadings[j], loadings[j], variance_rate);
  }
  const Reals pull = (miss - drawn) / variance_rate;
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j)
    detour[j] = select(where, fma(loadings[j], pull, detour[j]), detour[j]);
}

/// Returns the lanes that touch a trigger barrier. Their increments up to the touch are those of a
/// bridge whose coordinate ends on the level, so what remains of the step keeps its law.
SHOAL_INLINE Truths stop_at_trigger_barriers(Path& path, const Step& step, Piece& piece,
                                             States& change, const Truths& active) {
  constexpr int kEnd = Model::kBarriers + Model::kTriggerBarriers;
  Touch touch;
  SHOAL_UNROLL
  for (int b = Model::kBarriers; b < kEnd; ++b)
    watch_trigger_barrier(path, b, step, piece, change, active, touch);
  const Truths touched = 0 <= touch.barrier;
  if (!any(touched)) return touched;

  shorten(piece, change, touch.share);
  Wieners detour = piece_normals(step, Purpose::kTouchNoise, piece.number,
                                 sqrt(piece.length * (1 - touch.share)));
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  SHOAL_UNROLL
  for (int b = Model::kBarriers; b < kEnd; ++b) {
    const BarrierTraits watched = Model::barrier(b);
    const Truths here = touch.barrier == static_cast<Real>(b);
    steer(Model::loadings(b - Model::kBarriers, start, counter_of(path, b)), touch.miss, here,
          detour);
    Reals& phase = path.triggers[watched.condition].phase;
    phase = select(here, Reals(kDue), phase);
    if (watched.curved) continue;
    piece.touched =
        select(here, Model::barrier_level(b, start).side * static_cast<Real>(watched.state + 1),
               piece.touched);
  }
  const States push = Model::diffusion(start, detour.data());
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i)
    change[i] = select(touched, change[i] + push[i], change[i]);
  SHOAL_UNROLL
  for (int j = 0; j < Model::kWieners; ++j)
    piece.increments[j] = select(touched, piece.increments[j] + detour[j], piece.increments[j]);
  return touched;
}

/// Whether an armed condition would hold after `share` of the piece. The arithmetic rounds as the
/// real piece will, so a path that is stopped there does find its condition true.
SHOAL_ROUTINE Truths would_fire(Path trial, const Step& step, Piece piece, States change,
                                const Reals& share) {
  shorten(piece, change, share);
  SHOAL_UNROLL
  for (int i = 0; i < Model::kStates; ++i) {
    if (!Model::state(i).moves) continue;
    const Truths gone =
        Model::state(i).logarithmic ? trial.position.high[i] == kLogOfZero : Truths{};
    trial.position.add(i, change[i]);
    trial.position.set_where(Model::state(i).truncated ? trial.position.high[i] < 0 : gone, i,
                             zero_of(i));
  }
  put_back_on_walls(trial, step);
  hold_absorbed(trial);
  SHOAL_UNROLL
  for (int i = 0; i < Model::kNoises; ++i) trial.noise.set(i, piece.noise_at_end[i]);

  const WidePath wide(trial, step);
  const Doubles time = time_at(step, piece.offset + piece.length);
  Truths fires{};
  SHOAL_UNROLL
  for (int k = 0; k < Model::kTriggers; ++k)
    if (!Model::trigger(k).by_rate)
      fires = fires ||
              (trial.triggers[k].phase == kArmed && condition_holds(trial, k, wide, step, time));
  return fires;
}

/// Finds where a condition turns true, by bisection along the straight line to the piece's end, and
/// ends the piece there. Returns the lanes whose piece was shortened.
SHOAL_INLINE Truths stop_at_conditions(const Path& path, const Step& step, Piece& piece,
                                       States& change, const Truths& active) {
  const Truths found = active && would_fire(path, step, piece, change, 1);
  if (!any(found)) return found;
  Reals share = 1;
  Real stride = 1;
  for (int halving = 0; halving < (kSingle ? 24 : 44); ++halving) {
    stride /= 2;
    share = select(would_fire(path, step, piece, change, share - stride), share - stride, share);
  }
  // A crossing this near the end counts as at the end, so that a save at that time can come first.
  const Truths stopped = found && share < 1 - Real{kSingle ? 0x1p-20 : 0x1p-30};
  shorten(piece, change, select(stopped, share, Reals(1)));
  return stopped;
}

/// Returns the lanes whose piece now ends earlier.
SHOAL_INLINE Truths stop_at_crossings(Path& path, const Step& step, Piece& piece, States& change,
                                      const Truths& active) {
  Truths touched{};
  if constexpr (Model::kTriggerBarriers > 0)
    touched = stop_at_trigger_barriers(path, step, piece, change, active);
  return touched || stop_at_conditions(path, step, piece, change, active && !touched);
}

}  // namespace shoal::kernels
