#pragma once

#include <string>
#include <vector>

#include "host/ensemble/accuracy/pilot.hpp"

namespace shoal {

/// Refuses a tolerance that is out of range, or that other options contradict.
void check_tolerance(const Model& model, const RunOptions& options);

/// Chooses the step and the paths of one experiment so that, at t_end and with 95% confidence, all
/// means and probabilities are within the tolerance. Bias may take half of it; sampling gets the
/// rest.
class Tolerance {
 public:
  Tolerance(Pilot& pilot, const RunOptions& options);

  /// Throws a RunError if that would pass a cap.
  Experiment plan(const Experiment& given);
  /// If the result is as accurate as the pilot promised, it is told so. Otherwise the experiment
  /// gets more paths.
  bool is_met(Result& result, Experiment& experiment) const;

 private:
  /// A mean or a probability. The numbers are shares of the error that it is allowed.
  struct Goal {
    std::string name;
    double order;
    double bias;
    double doubt;   ///< Of the bias, at about 95%.
    double spread;  ///< For a probability, the largest that the paths leave plausible.
    double observed_spread;

    double bias_bound() const { return bias + doubt; }
  };

  void set_goals(const Comparison& comparison);
  /// The share of the present step that would remove a bias which is clearly too large; else 1.
  double shortening() const;
  static double paths_needed(const std::vector<Goal>& goals);
  void check_caps(double paths, double steps) const;
  void settle(Experiment& experiment, double paths) const;

  Pilot& pilot_;
  const RunOptions& options_;
  double tolerance_;
  std::vector<Goal> goals_;
  Bias bias_;
};

}  // namespace shoal
