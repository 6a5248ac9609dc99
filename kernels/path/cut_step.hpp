#pragma once

#include "kernels/noise/switching.hpp"
#include "kernels/path/crossing.hpp"
#include "kernels/path/hazards.hpp"
#include "kernels/path/piece.hpp"

namespace shoal::kernels {

/// A step taken in pieces, which end at switches and firings. Lanes that are done wait for the
/// others. Noises that do not cut the step move through it in a straight line.
class CutStep {
 public:
  SHOAL_INLINE CutStep(Path& path, const Step& step, const Piece& whole, NextSwitches& next)
      : path_(path),
        step_(step),
        whole_(whole),
        next_(next),
        piece_(whole),
        stream_(step.stream),
        increments_(whole.increments) {
    remaining_.set(0, whole.length);
  }

  /// Returns whether a barrier was crossed.
  SHOAL_INLINE bool take() {
    const Sums<Model::kNoises> noise_at_end = path_.noise;
    set_passing_noises(whole_.noise_at_start);
    for (U32 taken = 0; any(active_); ++taken) {
      if constexpr (Model::kTriggers > 0) {
        react(path_, step_, piece_.offset, active_, kAllImpulses, streak_);
        if (taken == kMostPieces)
          fail(path_, step_.diagnostics, active_ && path_.alive(),
               blame(Failure::kTooManyFirings, 0), step_.row.elapsed + piece_.offset);
      }
      take_next_piece();
      if (++piece_.number == kAddressedPieces) {
        piece_.number = 0;
        stream_.path_high += kSubsequencesOfPaths >> 32;
      }
    }
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i)
      if (!cuts_steps(i))
        path_.noise.set_where(!Truths{}, i, noise_at_end.high[i], noise_at_end.rest(i));
    return crossed_;
  }

 private:
  SHOAL_INLINE void take_next_piece() {
    const Step step{stream_,       step_.diagnostics, step_.bridge_words, step_.constants,
                    step_.segment, step_.row,         step_.number};
    const Reals remaining = remaining_.high[0];
    piece_.length = remaining;
    piece_.touched = 0;
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i)
      if (cuts_steps(i)) piece_.length = min(piece_.length, max(path_.wait.high[i], Reals(0)));
    const Hazards hazards(path_, step, piece_, active_);
    active_ = active_ && path_.alive();
    split_increments(step, remaining, active_ && piece_.length < remaining, increments_, piece_);
    describe_noises();

    Move move = scheme_move(path_, step, piece_);
    Truths stopped{};
    if constexpr (Model::kHasConditionTriggers)
      stopped = stop_at_crossings(path_, step, piece_, move.change, active_);
    const Truths cut = active_ && piece_.length < remaining;

    const Path saved = path_;
    set_passing_noises(piece_.noise_at_end);
    if (take_piece(path_, step, piece_, move)) crossed_ = true;
    hazards.charge(path_, step, piece_, active_, cut && !stopped);
    pass_switching_noises(cut);
    restore_where(!active_, saved, path_);
    move_on(cut, stopped);
  }

  SHOAL_INLINE void describe_noises() {
    const Reals share = (piece_.offset + piece_.length) * step_.segment.inverse_length;
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i) {
      piece_.noise_at_start[i] = path_.noise.high[i];
      if (cuts_steps(i)) {
        piece_.noise_at_end[i] = piece_.noise_mean[i] = path_.noise.high[i];
      } else {
        piece_.noise_at_end[i] =
            fma(share, whole_.noise_at_end[i] - whole_.noise_at_start[i], whole_.noise_at_start[i]);
      }
    }
  }

  SHOAL_INLINE void set_passing_noises(const Noises& values) {
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i)
      if (!cuts_steps(i)) path_.noise.set(i, values[i]);
  }

  SHOAL_INLINE void pass_switching_noises(const Truths& cut) {
    SHOAL_UNROLL
    for (int i = 0; i < Model::kNoises; ++i) {
      if (!cuts_steps(i)) continue;
      const Truths due = cut && path_.wait.high[i] <= piece_.length;
      path_.wait.add(i, -piece_.length);
      if (any(due)) redraw(path_, i, step_, due, next_[i]);
    }
  }

  SHOAL_INLINE void move_on(const Truths& cut, const Truths& stopped) {
    SHOAL_UNROLL
    for (int j = 0; j < Model::kWieners; ++j)
      increments_[j] = increments_[j] - piece_.increments[j];
    remaining_.add(0, -piece_.length);
    remaining_.set_where(!cut || remaining_.high[0] < 0, 0, Reals(0));
    // A stopped lane must evaluate its condition at exactly the time at which it was found to hold.
    piece_.offset = select(stopped, piece_.offset + piece_.length,
                           max(piece_.offset, whole_.length - remaining_.high[0]));
    streak_ = select(whole_.length * Real{0x1p-20} < piece_.length, Reals(0), streak_);
    active_ = cut;
  }

  Path& path_;
  const Step& step_;
  const Piece& whole_;
  NextSwitches& next_;
  Piece piece_;
  Stream stream_;       ///< The stream for the draws that are addressed by piece.
  Wieners increments_;  ///< The Wiener increments over the rest of the step.
  Sums<1> remaining_;
  Reals streak_ = 0;
  Truths active_ = !Truths{};
  bool crossed_ = false;
};

}  // namespace shoal::kernels
