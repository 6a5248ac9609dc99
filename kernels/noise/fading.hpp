#pragma once

#include "kernels/path/bounds.hpp"

// Noise that fades at an edge, as sqrt(x) does at 0. A normal increment could cross the edge, and
// truncating the state there would bias it. Near an edge each increment is therefore given a skewed
// law with the same mean and variance that ends at the edge: Andersen's quadratic or exponential
// one (Journal of Computational Finance 11, 2008). All states use that same increment, so totals
// are conserved where the noise moves an amount between states.

namespace shoal::kernels {

/// Maps a standard normal to a number of mean 0 and variance 1 that is at least -room.
SHOAL_ROUTINE Reals skewed(const Reals& normal, const Reals& room, const Truths& where) {
  constexpr Real kBeyondNormals = 7;
  const Reals square = room * room;
  const Reals shift = sqrt(2 * square - 1 + sqrt(2 * square * (2 * square - 1)));
  Reals result =
      room / fma(shift, shift, Reals(1)) * fma(fma(shift, Reals(2), normal), normal, Reals(-1));
  const Truths is_close = room < 1;
  if (any(where && is_close && 0 < room)) {
    const Reals stays = 2 * square / (1 + square);
    const Reals above = convert<Real>(
        each_lane([](double z) { return z < kInfinity ? erfc(z * 0.70710678118654752) / 2 : 1; },
                  convert<double>(select(where && is_close && 0 < room, normal, Reals(kNever)))));
    const Reals rest = select(above < stays, room / stays * log(stays / above), Reals(0));
    result = select(is_close, rest - room * kJustOver, result);
  }
  return select(0 < room, select(room < kBeyondNormals, result, normal), Reals(0));
}

/// The lanes that a change would take past an edge at which a noise fades.
SHOAL_INLINE Truths passes_an_edge(const Path& path, const States& change, const Step& step) {
  Truths passes{};
  SHOAL_UNROLL
  for (int n = 0; n < Model::kFadingNoises; ++n) {
    const int i = Model::fading_noise(n).state;
    const Fading fading = Model::fading(n, step.scope(path));
    const Reals end = path.position.high[i] + change[i];
    passes = passes || end < fading.low || fading.high < end;
  }
  return passes;
}

/// Skews the increment of the Wiener process behind the fading noises [first, last), and moves
/// `end` by that increment.
SHOAL_INLINE void skew_increment(int first, int last, const Scope<Real>& at, const Piece& piece,
                                 States& end, Reals& increment) {
  Reals down = kNever;
  Reals up = kNever;
  SHOAL_UNROLL
  for (int n = first; n < last; ++n) {
    const auto [strength, low, high, feedback] = Model::fading(n, at);
    const Reals& x = end[Model::fading_noise(n).state];
    const Reals below = max(x - low, Reals(0)) / abs(strength);
    const Reals above = max(high - x, Reals(0)) / abs(strength);
    down = min(down, select(0 < strength, below, above));
    up = min(up, select(0 < strength, above, below));
  }
  // On average the drift acts on the noise for half of the piece.
  const Reals response = Model::fading(first, at).feedback * piece.length / 2;
  const Reals gain = 1 + select(abs(response) < Real{0.5}, response, Reals(0));
  const Reals unit = select(up < down, Reals(-1), Reals(1)) * sqrt(piece.length);
  const Reals moved =
      gain * unit * skewed(increment / unit, min(down, up) / abs(gain * unit), piece.defers_fading);
  increment = max(min(moved, up * kJustOver), -down * kJustOver);
  SHOAL_UNROLL
  for (int n = first; n < last; ++n) {
    Reals& x = end[Model::fading_noise(n).state];
    x = fma(Model::fading(n, at).strength, increment, x);
  }
}

/// Adds the fading noises to `change` in the lanes of `piece.calm`. Their strength is read halfway
/// along the change, so that a population that is just leaving 0 gets some noise.
SHOAL_ROUTINE States with_fading_noise(const Path& path, States change, const Step& step,
                                       const Piece& piece) {
  States half;
  for (int i = 0; i < Model::kStates; ++i) half[i] = change[i] / 2;
  const States middle = trial_positions(path, half, step);
  const Scope<Real> at = step.scope(middle, piece.noise_at_start, piece.noise_mean);

  Wieners increments{};
  States end;
  for (int i = 0; i < Model::kStates; ++i) end[i] = path.position.high[i] + change[i];
  int first = 0;
  SHOAL_UNROLL
  for (int last = 1; last <= Model::kFadingNoises; ++last) {
    const int j = Model::fading_noise(first).wiener;
    if (last < Model::kFadingNoises && Model::fading_noise(last).wiener == j) continue;
    increments[j] = piece.increments[j];
    skew_increment(first, last, at, piece, end, increments[j]);
    first = last;
  }

  const States shock = Model::diffusion(at, increments.data());
  for (int i = 0; i < Model::kStates; ++i)
    change[i] = select(piece.defers_fading, change[i] + shock[i], change[i]);
  // A path whose increment ends at an edge must reach that edge, however the sums round.
  SHOAL_UNROLL
  for (int n = 0; n < Model::kFadingNoises; ++n) {
    const int i = Model::fading_noise(n).state;
    const Fading fading = Model::fading(n, at);
    const Reals& now = path.position.high[i];
    const Reals hair = abs(now) * (kJustOver - 1);
    change[i] = select(piece.defers_fading && end[i] <= fading.low,
                       min(change[i], (fading.low - now) - hair), change[i]);
    change[i] = select(piece.defers_fading && fading.high <= end[i],
                       max(change[i], (fading.high - now) + hair), change[i]);
  }
  return change;
}

}  // namespace shoal::kernels
