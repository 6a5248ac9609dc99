#pragma once

#include "analysis/laws/starts.hpp"

namespace shoal::theory {

/// A copy to build a derived model on: it has these values as its own, and none of the observables
/// and extinction conditions, which speak of the original states.
inline Model stripped_with_values(Model model, const Values& values) {
  for (std::size_t i = 0; i < model.parameters.size(); ++i)
    model.parameters[i].formula.expr = values.parameters[i];
  Starts starts = starts_of(model, values);
  model.initial_draws = std::move(starts.draws);
  for (std::size_t i = 0; i < model.states.size(); ++i)
    model.states[i].initial.expr = starts.values[i];
  model.running.clear();
  model.observables.clear();
  model.extinctions.clear();
  return model;
}

}  // namespace shoal::theory
