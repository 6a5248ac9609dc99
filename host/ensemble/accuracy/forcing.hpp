#pragma once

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
  double roughness(const Experiment& experiment, double step) const;
  /// The longest round step from `longest` down to `shortest` that follows them all closely.
  double resolving_step(const Experiment& experiment, double longest, double shortest) const;

 private:
  std::vector<Expr> coefficients_;
};

/// The largest of 1, 2 and 5 times a power of ten that does not exceed the step.
double round_step_down(double step);

}  // namespace shoal
