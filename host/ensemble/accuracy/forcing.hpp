#pragma once

#include <map>
#include <vector>

#include "host/ensemble/experiment.hpp"

namespace shoal {

/// The parts of a system's equations and triggers that depend on time alone. Comparing a step with
/// its half cannot show that both stride over a season, so these are looked at directly.
class Forcing {
 public:
  explicit Forcing(const System& system);

  /// How much the most restless of them changes within a step of that length, as a share of how
  /// much it varies over the run. It is about 1 if the steps do not follow it at all.
  double roughness(const Experiment& experiment, double step);
  /// The longest round step from `longest` down to `shortest` that follows them all closely.
  double resolving_step(const Experiment& experiment, double longest, double shortest);

 private:
  /// A constant plus `scale` times a shape. Only the shape is probed, and only once for each value
  /// of what it reads, because probing costs as much as a small ensemble.
  struct Coefficient {
    Expr scale;
    Tape shape;
    Tape constants;  ///< The symbols of the shape, apart from time.
    std::map<std::vector<double>, double> roughness;  ///< By those, the step and the run's span.
  };

  std::vector<Coefficient> coefficients_;
};

/// The largest of 1, 2 and 5 times a power of ten that does not exceed the step.
double round_step_down(double step);

}  // namespace shoal
