#pragma once

#include "kernels/path/stability.hpp"
#include "kernels/schemes/heun.hpp"

// Alexander's L-stable, diagonally implicit Runge-Kutta scheme on the drift (SIAM Journal on
// Numerical Analysis 14, 1977), for Ito equations with any noise. With c = kInnerStage:
//   inner  = c h f(u + inner) + g(u) (c dW + sqrt(c (1 - c)) s),
//   change = (1 - c) h f(u + inner) + c h f(u + change) + g(u) dW + the terms that `heun` adds.
// The random signs s, of size sqrt(h), give the inner stage the variance of its own time. The
// orders are those of `heun`: weak 2, and strong 1 if the noise commutes, else 1/2.

namespace shoal::kernels {

constexpr int kImplicitStates = Model::kImplicitStates;
using Matrix = Array<Reals, kImplicitStates * kImplicitStates>;

/// Gaussian elimination with row exchanges; `x` holds the right side and then the solution. Returns
/// the lanes whose determinant is negative.
SHOAL_INLINE Truths solve_linear(Matrix& a, States& x) {
  constexpr int kSize = kImplicitStates;
  Reals sign = 1;
  const auto exchange = [](const Truths& where, Reals& first, Reals& second) {
    const Reals kept = first;
    first = select(where, second, first);
    second = select(where, kept, second);
  };
  for (int k = 0; k < kSize; ++k) {
    for (int row = k + 1; row < kSize; ++row) {
      const Truths larger = abs(a[k * kSize + k]) < abs(a[row * kSize + k]);
      if (!any(larger)) continue;
      for (int j = k; j < kSize; ++j) exchange(larger, a[k * kSize + j], a[row * kSize + j]);
      exchange(larger, x[k], x[row]);
      sign = select(larger, -sign, sign);
    }
    sign = select(a[k * kSize + k] < 0, -sign, sign);
    for (int row = k + 1; row < kSize; ++row) {
      const Reals factor = -a[row * kSize + k] / a[k * kSize + k];
      for (int j = k + 1; j < kSize; ++j)
        a[row * kSize + j] = fma(factor, a[k * kSize + j], a[row * kSize + j]);
      x[row] = fma(factor, x[k], x[row]);
    }
  }
  for (int row = kSize - 1; row >= 0; --row) {
    for (int j = row + 1; j < kSize; ++j) x[row] = fma(-a[row * kSize + j], x[j], x[row]);
    x[row] = x[row] / a[row * kSize + row];
  }
  return sign < 0;
}

/// The equation change = known + c h f(u + change), solved by Newton's method.
class ImplicitStage {
 public:
  SHOAL_INLINE ImplicitStage(const Path& path, const Step& step, const Piece& piece, int stage,
                             const States& known)
      : path_(path), step_(step), piece_(piece), stage_(stage), known_(known) {
    const Real share = stage == 0 ? static_cast<Real>(kInnerStage) : 1;
    for (int i = 0; i < Model::kNoises; ++i)
      noise_[i] = fma(piece.noise_at_end[i] - piece.noise_at_start[i], Reals(share),
                      piece.noise_at_start[i]);
  }

  /// `change` starts as a guess. A stage counts as unstable if Newton's method finds no solution,
  /// or if the determinant is negative, since the step then reverses the sign of a growing mode.
  SHOAL_INLINE void solve(States& change) const {
    constexpr int kMostTurns = 60;
    // Rounding may keep a stiff system from reaching kClose, so later turns accept kCloseEnough.
    constexpr auto kClose = static_cast<Real>(kSingle ? 0x1p-15 : 0x1p-26);
    constexpr Real kCloseEnough = 0x1p-10;
    Truths open = path_.alive();
    Truths inverted{};
    Reals culprit = 0;
    SHOAL_KEEP_LOOP
    for (int turn = 0; turn < kMostTurns && any(open); ++turn) {
      States update;
      const Truths negative = find_update(change, update);
      inverted = (open && negative) || (!open && inverted);
      Reals largest = 0;
      for (int i = 0; i < Model::kStates; ++i) {
        const bool is_log = Model::state(i).logarithmic;
        // Upward updates are capped: a logarithm that overshoots comes back by only 1 per turn.
        if (is_log) update[i] = min(update[i], 2 + max(change[i], Reals(0)) / 4);
        change[i] = select(open, change[i] + update[i], change[i]);
        const Reals unit = is_log ? Reals(1) : abs(path_.position.high[i]) + abs(known_[i]);
        const Reals size = abs(update[i]) / (unit + abs(change[i]));
        if (turn == 0 || turn == kMostTurns - 1)
          culprit = select(open && largest < size, Reals(static_cast<Real>(i)), culprit);
        largest = max(largest, size);
      }
      open = open && (turn < 8 ? kClose : kCloseEnough) < largest;
    }
    if (const Truths unsound = open || inverted; any(unsound))
      note_rate(step_.diagnostics, unsound, 4 / piece_.length, unsound, culprit);
  }

 private:
  /// Returns the lanes in which the equation's determinant is negative.
  SHOAL_INLINE Truths find_update(const States& change, States& update) const {
    const States trial = trial_positions(path_, change, step_);
    const States position = with_open_outflows(trial, path_, noise_, step_, piece_);
    auto [drift, matrix] =
        Model::linearised(stage_, step_.scope(position, noise_, piece_.noise_mean));
    const Reals weight = piece_.length * static_cast<Real>(kInnerStage);
    for (int i = 0; i < kImplicitStates; ++i) {
      const Reals& now = path_.position.high[i];
      const Truths absent = Model::state(i).logarithmic
                                ? now == kLogOfZero
                                : now == 0 && drift[i] == 0 && known_[i] == 0;
      const Truths fixed = absent || is_still(path_, i, step_);
      for (int j = 0; j < kImplicitStates; ++j) {
        Reals& entry = matrix[i * kImplicitStates + j];
        entry = select(!fixed && abs(entry) < kNever, entry, Reals(0));
        // Beyond 0 or a wall the drift is extrapolated linearly.
        const Reals beyond = path_.position.high[j] + change[j] - trial[j];
        drift[i] = select(abs(beyond) < kNever, fma(entry, beyond, drift[i]), drift[i]);
        entry = fma(entry, -weight, Reals(i == j ? 1 : 0));
      }
      update[i] = select(fixed, Reals(0), fma(drift[i], weight, known_[i] - change[i]));
    }
    return solve_linear(matrix, update);
  }

  const Path& path_;
  const Step& step_;
  const Piece& piece_;
  int stage_;
  const States& known_;
  Noises noise_;
};

SHOAL_ROUTINE States solve_stage(const Path& path, const Step& step, const Piece& piece, int stage,
                                 const States& known, States guess) {
  ImplicitStage(path, step, piece, stage, known).solve(guess);
  return guess;
}

SHOAL_INLINE Move move_by(Using<Scheme::kImplicit> /*scheme*/, const Path& path, const Step& step,
                          const Piece& piece) {
  constexpr auto kShare = static_cast<Real>(kInnerStage);
  constexpr auto kBridge = static_cast<Real>(0.45508986056222734);  // sqrt(c (1 - c))
  const Scope<Real> start = step.scope(path.position.high, piece.noise_at_start, piece.noise_mean);
  Wieners early = random_signs(step, piece);
  for (int j = 0; j < Model::kWieners; ++j)
    early[j] = fma(piece.increments[j], Reals(kShare), early[j] * kBridge);
  const States early_shock = Model::diffusion(start, early.data());
  const States inner = solve_stage(path, step, piece, 0, early_shock, States{});

  States known = Model::diffusion(start, piece.increments.data());
  add_second_order_terms(path, step, piece, known);
  for (int i = 0; i < Model::kStates; ++i)
    known[i] = fma(inner[i] - early_shock[i], Reals((1 - kShare) / kShare), known[i]);
  Move move{};
  move.change = solve_stage(path, step, piece, 1, known, inner);
  move.start = with_open_outflows(path.position.high, path, piece.noise_at_start, step, piece);
  move.stage = with_open_outflows(trial_positions(path, move.change, step), path,
                                  piece.noise_at_end, step, piece);
  limit_outflows(path, step, piece, 2, move);
  return move;
}

}  // namespace shoal::kernels
