#pragma once

#include <vector>

#include "analysis/local/equilibria.hpp"
#include "analysis/local/linearization.hpp"
#include "analysis/local/mean_field.hpp"

namespace shoal::theory {

/// Finds the equilibria of a model's mean field, and linearises that at each.
class LocalTheory {
 public:
  /// Throws LeftOut for a model that cannot have equilibria.
  explicit LocalTheory(const Model& model)
      : field_(mean_field_of(model)), search_(field_.model), linearizer_(field_.model) {}

  /// The equilibria, sorted by most populations present, then stable first, then nearest to the
  /// initial state. Throws LeftOut if a noise has no mean.
  std::vector<Linearization> operator()(const Values& given);

  const MeanField& field() const { return field_; }
  bool covers_all_faces() const { return search_.covers_all_faces(); }

 private:
  MeanField field_;
  EquilibriumSearch search_;
  Linearizer linearizer_;
};

}  // namespace shoal::theory
