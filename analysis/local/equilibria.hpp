#pragma once

#include <vector>

#include "analysis/laws/low_density.hpp"
#include "analysis/local/field.hpp"
#include "analysis/local/newton.hpp"

namespace shoal::theory {

enum class Role { kPresent, kAbsent, kVariable };

/// A state at which the drift vanishes, on average over the coloured noises.
struct Equilibrium {
  std::vector<Role> roles;
  Vector coordinates;       ///< Log coordinates. The entries of absent populations mean nothing.
  bool degenerate = false;  ///< An eigenvalue is 0, as at a fold or on a continuum.

  Vector state() const;
  /// The coordinates with the absent populations at a vanishing density.
  Vector approached(const LowDensity& low_density) const;
  std::size_t absent() const;
};

/// The initial state in log coordinates; a population that starts at 0 gives minus infinity.
Vector initial_coordinates(const std::vector<Role>& roles, const Values& values);

/// Seeks equilibria by Newton's method from many starts, in the interior and on each face of the
/// boundary.
class EquilibriumSearch {
 public:
  static constexpr std::size_t kMostStates = 50;
  /// With more populations, the only faces searched are the origin and those that lack just one.
  static constexpr std::size_t kPopulationsForAllFaces = 8;

  /// Throws LeftOut if the drift depends on t, if the model has recurring impulses, bounds or too
  /// many states, or if it has no mean drift for another reason.
  explicit EquilibriumSearch(const Model& model);

  const std::vector<Equilibrium>& operator()(const Values& values);

  bool covers_all_faces() const { return covers_all_faces_; }

 private:
  EquilibriumSearch(const Model& model, const std::vector<Expr>& rates);
  void search_face(const Values& values, const std::vector<Role>& roles);
  bool holds_in_the_limit(const Values& values, const Unknowns& unknowns,
                          const Equilibrium& candidate);

  Field drift_;
  std::vector<std::vector<Role>> faces_;
  bool covers_all_faces_ = true;
  /// The parameters that the drift uses. The search is repeated only if these or the initial values
  /// change, so a scan over noise settings needs only one.
  std::vector<std::size_t> drift_parameters_;
  std::vector<double> searched_for_;
  std::vector<Equilibrium> found_;
};

/// The drift in log coordinates, averaged over the coloured noises.
std::vector<Expr> mean_drift(const Model& model);

}  // namespace shoal::theory
