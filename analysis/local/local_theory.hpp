#pragma once

#include <vector>

#include "analysis/local/equilibria.hpp"
#include "analysis/local/linearization.hpp"

namespace shoal::theory {

/// Finds a model's equilibria and linearises it at each.
class LocalTheory {
 public:
  /// Throws LeftOut for a model that cannot have equilibria.
  explicit LocalTheory(const Model& model) : model_(model), search_(model), linearizer_(model) {}

  /// The equilibria, sorted by most populations present, then stable first, then nearest to the
  /// initial state. Throws LeftOut if a noise has no mean.
  std::vector<Linearization> operator()(const Values& given);

  bool covers_all_faces() const { return search_.covers_all_faces(); }

 private:
  Model model_;
  EquilibriumSearch search_;
  Linearizer linearizer_;
};

}  // namespace shoal::theory
