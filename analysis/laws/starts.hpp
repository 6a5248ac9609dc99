#pragma once

#include <vector>

#include "host/model/values.hpp"

// Initial values that may be random, and states that keep theirs for ever.

namespace shoal::theory {

/// Initial values that no longer refer to each other: numbers, or formulas of parameters and draws.
struct Starts {
  std::vector<Expr> values;
  std::vector<Draw> draws;
};

Starts starts_of(const Model& model, const Values& values);

/// The values with each random initial value replaced by a typical one, for work that only needs
/// some starting point.
Values with_typical_starts(const Model& model, Values values);

/// Whether nothing ever changes a state, which is then an uncertain parameter.
bool is_fixed(const Model& model, std::size_t state);

/// The model with its fixed states written as symbols of Kind::kInitial, and no longer counted
/// among the populations: they do not grow, and do not vanish when the others do.
Model with_fixed_states_as_constants(Model model);

}  // namespace shoal::theory
