#pragma once

#include <string>
#include <vector>

#include "host/ensemble/accuracy/step_choice.hpp"

namespace shoal {

/// Refuses a tolerance that is out of range, or that other options contradict.
void check_tolerance(const Model& model, const RunOptions& options);

/// Chooses the step and the paths of one experiment so that, at t_end and with 95% confidence, all
/// means and probabilities are within the tolerance. Bias may take half of it; sampling gets the
/// rest. The step is no longer than a run of as many paths would choose.
class Tolerance {
 public:
  Tolerance(Pilot& pilot, const RunOptions& options);

  /// Chooses the step and the paths. Throws a RunError if they would exceed a cap on the work.
  Experiment plan(const Experiment& given);
  /// Returns true, and records the tolerance and the bias in the result, if the run had enough
  /// paths for its own spread. Otherwise raises the experiment's paths for another attempt.
  bool is_met(Result& result, Experiment& experiment) const;
  /// Whether the search for a step has given up.
  bool is_at_limit() const { return choice_.is_at_limit; }

 private:
  /// A mean or a probability that must meet the tolerance. Its bias, doubt and spreads are shares
  /// of its allowed error.
  struct Goal {
    std::string name;
    double order;
    double bias;
    double uncertainty;  ///< The uncertainty of the bias, at about 95%.
    double spread;       ///< For a probability, the largest that the paths leave plausible.
    double observed_spread;

    double bias_bound() const { return bias + uncertainty; }
  };

  /// Shortens the step until the goals are met, and returns the paths that they need.
  double meet_goals(Experiment& experiment);
  /// Shortens the step further, as the search of an ordinary run of `paths` paths would.
  void search(Experiment& experiment, double paths);
  void set_goals(const Experiment& experiment, const Comparison& comparison);
  /// The factor by which to shorten the step if a bias is clearly too large; otherwise 1.
  double shortening() const;
  static double paths_needed(const std::vector<Goal>& goals);
  void check_caps(const Experiment& experiment, double paths, double steps) const;
  void settle(Experiment& experiment, double paths) const;

  Pilot& pilot_;
  const RunOptions& options_;
  double tolerance_;
  std::vector<Goal> goals_;
  Bias bias_;
  Choice choice_;
  bool keeps_dt_ = false;
};

}  // namespace shoal
