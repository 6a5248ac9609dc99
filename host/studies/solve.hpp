#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/numerics/search.hpp"
#include "host/studies/quantity.hpp"

namespace shoal {

struct Question {
  std::string parameter;  ///< Or a state, for its initial value.
  double low = 0;
  double high = 0;
  std::string quantity;
  std::optional<double> target;  ///< Without one, the quantity is minimised or maximised.
  bool maximizes = false;
};

struct Solution {
  struct Interval {
    double low = 0;
    double high = 0;
  };

  Question question;
  bool is_simulated = false;
  std::optional<double> value;  ///< Missing if the range holds no answer.
  std::string why_no_answer;
  double reached = NAN;  ///< The quantity at that value.
  /// The values that the simulation cannot tell from the answer, at 95%.
  std::optional<Interval> interval;
  std::optional<Bias> bias;  ///< What the simulation at the answer found of its bias.
  std::vector<std::string> warnings;

  bool is_at_edge() const { return value == question.low || value == question.high; }
};

/// Finds where a quantity reaches a target, or is least or greatest. Simulations use the same
/// random numbers at every value of the parameter.
class Solver {
 public:
  /// Refuses a question that makes no sense for the model.
  Solver(const Model& model, const Question& question, const RunOptions& options);

  /// Null unless the evaluator gives the answer. Its work may be delegated before solving.
  PilotedSimulator* simulator() { return quantity_.simulator(); }
  /// The experiment at the lowest valid value that will be tried, if there is a simulator.
  Experiment first_experiment();

  Solution solve();

 private:
  void point_to_invasion_rate(Solution& solution) const;

  const Model& model_;
  Overrides fixed_;
  Question question_;
  Quantity quantity_;
  theory::SearchRange range_;
};

}  // namespace shoal
