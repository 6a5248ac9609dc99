#pragma once

#include <span>
#include <vector>

#include "host/ensemble/schedule.hpp"
#include "host/expression/time_function.hpp"
#include "host/system/time_dependence.hpp"

namespace shoal {

/// The seasons and pulses of one experiment. A step and its half may both skip over a pulse, so a
/// pilot cannot detect it. The curves are therefore examined directly, by interval arithmetic.
class Forcing {
 public:
  /// `constants` must bind all but the time.
  Forcing(std::span<const TimeCurve> curves, const Bindings& constants, const Timeline& timeline);

  /// Further times at which steps of that length must end, to follow pulses narrower than they are.
  std::vector<double> stops(double step);
  /// Whether steps of that length, with their stops, sample every season at least three times in
  /// its period.
  bool is_followed_by(double step) { return follows(step, 1); }
  /// The longest round step, from `longest` down to `shortest`, that follows all curves closely.
  double resolving_step(double longest, double shortest);

 private:
  struct Curve {
    TimeFunction shape;
    TimeFunction slope;
    double swing = 0;  ///< The curve's greatest value in the run minus its least.
  };

  double swing_of(TimeFunction& shape) const;
  /// The share of the run in which the curve may change by over `pace` swings in a step. Counting
  /// stops once it passes `enough`.
  double unresolved_share(Curve& curve, double step, double pace, double enough) const;
  /// Empty if the curve has no pulse narrower than the step, or would need too many stops.
  std::vector<double> stops_for(Curve& curve, double step) const;
  bool follows(double step, double pace);

  Timeline timeline_;
  std::vector<Curve> curves_;
};

}  // namespace shoal
