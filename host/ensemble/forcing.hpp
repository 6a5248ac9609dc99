#pragma once

#include <span>
#include <vector>

#include "host/ensemble/schedule.hpp"
#include "host/expression/time_function.hpp"
#include "host/system/time_dependence.hpp"

namespace shoal {

/// The seasons and pulses of one experiment. Comparing a step with its half cannot show that both
/// stride over one, so these are looked at directly, by interval arithmetic.
class Forcing {
 public:
  /// `constants` must bind all but the time.
  Forcing(std::span<const TimeCurve> curves, const Bindings& constants, const Timeline& timeline);

  /// Further times at which steps of that length must end, to follow pulses narrower than they are.
  std::vector<double> stops(double step);
  /// Whether such steps, with those stops, see every season at least three times in its period.
  bool is_followed_by(double step) { return follows(step, 1); }
  /// The longest round step from `longest` down to `shortest` that follows them closely.
  double resolving_step(double longest, double shortest);

 private:
  struct Curve {
    TimeFunction shape;
    TimeFunction slope;
    double swing = 0;  ///< From its least to its greatest value in the run.
  };

  double swing_of(TimeFunction& shape) const;
  /// The share of the run in which the curve may change by over `pace` swings in a step. Counting
  /// stops once it passes `enough`.
  double restless_share(Curve& curve, double step, double pace, double enough) const;
  /// None if the curve is no narrow pulse for such steps, or if it would need too many.
  std::vector<double> stops_for(Curve& curve, double step) const;
  bool follows(double step, double pace);

  Timeline timeline_;
  std::vector<Curve> curves_;
};

}  // namespace shoal
