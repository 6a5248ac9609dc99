#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "host/studies/evaluator.hpp"
#include "host/studies/invasion.hpp"
#include "host/theory/theory.hpp"

namespace shoal {

/// A quantity's value with its 95% interval, which has no width in theory.
struct Estimate {
  double value = NAN;  ///< NaN where it is undefined.
  double low = NAN;
  double high = NAN;
  std::string remark;        ///< Why it is undefined, or the warnings of its simulation.
  std::optional<Bias> bias;  ///< What its simulation found of the bias from the step.
  Message refusal;           ///< Empty unless the model refuses the point.
};

/// Whether a quantity of that name, if the model has one, comes from the evaluator.
inline bool uses_evaluator(std::string_view quantity) {
  return quantity.starts_with("extinction.") || quantity.starts_with("series.");
}

/// One number that a study follows across points, by simulation or by theory. Its name is a dotted
/// one, such as "extinction.gone" or "growth_index.y".
class Quantity {
 public:
  /// Refuses a name that is no quantity of this model, blaming the option that gave it.
  Quantity(const Model& model, const std::string& name, RunOptions options,
           const Message& given_with);

  /// Null unless the quantity comes from the evaluator.
  PilotedSimulator* simulator() { return simulator_.get(); }

  bool is_simulated() const { return !theory_; }
  /// The relative precision to which a search can usefully follow it.
  double precision() const;

  /// One estimate for each point, in order.
  std::vector<Estimate> at(std::span<const Overrides> points);

 private:
  std::vector<Estimate> simulate(std::span<const Overrides> points);
  Estimate work_out(Overrides point);
  Estimate invade(const Overrides& point);

  const Model& model_;
  RunOptions options_;
  std::optional<std::size_t> invader_;  ///< The population, if this is its invasion rate.
  std::optional<theory::Invasions> invasions_;
  std::unique_ptr<PilotedSimulator> simulator_;
  std::function<Estimate(const Result&)> read_;
  std::optional<Theory> theory_;
  std::string name_in_theory_;
};

}  // namespace shoal
