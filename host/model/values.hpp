#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/expression/tape.hpp"
#include "host/model/model.hpp"

namespace shoal {

/// Replacements for parameters and initial values, by name.
using Overrides = std::map<std::string, double>;

/// The numbers that turn a model into one particular system.
struct Values {
  std::vector<double> parameters;
  std::vector<double> initial;  ///< NaN for a state whose initial value is random.

  /// The result points into this object.
  Bindings bindings() const {
    return Bindings().bind(Kind::kParameter, parameters).bind(Kind::kInitial, initial);
  }
  /// Evaluates an expression of the parameters.
  double operator()(const Expr& constant) const { return evaluate(constant, bindings()); }
};

/// Applies the overrides and checks the model's requirements.
Values resolve_values(const Model& model, const Overrides& overrides = {});

/// Refuses a name that is neither a parameter nor a state, blaming the option that gave it.
void check_settable(const Model& model, const std::string& name, const Message& given_with);

/// Returns the value if it lies in the range, and refuses it otherwise.
double checked(double value, Requirement::Range range, const Place& place);

/// The parameters' indices, each after those that it uses. A cycle is refused.
std::vector<std::size_t> parameter_order(const Model& model);

/// The states' indices, each after those that its initial value uses. A cycle is refused.
std::vector<std::size_t> initial_order(const Model& model);

/// For each state, whether the file gives it a random initial value.
std::vector<bool> random_starts(const Model& model);

}  // namespace shoal
