#pragma once

#include "kernels/path/triggers.hpp"

// Impulses that fire at a rate. A piece ends where the rate at its start would use up the remaining
// hazard, which is exact for a constant rate. The hazard is then reduced by the trapezoidal rule,
// so that a varying rate does not lower the order of accuracy.

namespace shoal::kernels {

class Hazards {
 public:
  /// Reads the rates, and shortens the piece to the first firing.
  SHOAL_INLINE Hazards(Path& path, const Step& step, Piece& piece, const Truths& active) {
    SHOAL_UNROLL
    for (int k = 0; k < Model::kTriggers; ++k) {
      if (!Model::trigger(k).by_rate) continue;
      const Reals& hazard = path.triggers[k].hazard.high[0];
      rates_[k] = rate_of(path, k, step);
      fail(path, step.diagnostics, active && path.alive() && !(rates_[k] + hazard < kNever),
           blame(Failure::kRateNotFinite, Model::trigger(k).impulse),
           step.row.elapsed + piece.offset);
      const Reals delay = max(hazard, Reals(0)) / rates_[k];
      const Truths sooner = 0 < rates_[k] && delay < piece.length;
      piece.length = select(sooner, delay, piece.length);
      next_ = select(sooner, Reals(static_cast<Real>(k)), next_);
    }
  }

  /// Subtracts the integrated rates from the hazards, after the piece has been taken. `arrived`
  /// marks the lanes that nothing stopped earlier.
  SHOAL_INLINE void charge(Path& path, const Step& step, const Piece& piece, const Truths& active,
                           const Truths& arrived) const {
    SHOAL_UNROLL
    for (int k = 0; k < Model::kTriggers; ++k) {
      if (!Model::trigger(k).by_rate) continue;
      Trigger& trigger = path.triggers[k];
      const Reals mean =
          Model::rate_moves(k) ? (rates_[k] + rate_of(path, k, step)) * Real{0.5} : rates_[k];
      Sums<1> left = trigger.hazard;
      left.add(0, -(mean * piece.length));
      trigger.hazard.copy_where(active, left);
      trigger.phase = select(arrived && next_ == static_cast<Real>(k), Reals(kDue), trigger.phase);
    }
  }

 private:
  Array<Reals, Model::kTriggers> rates_;
  Reals next_ = -1;  ///< The trigger that ends the piece.
};

}  // namespace shoal::kernels
