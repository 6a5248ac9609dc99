#pragma once

#include <optional>
#include <vector>

#include "analysis/local/field.hpp"

namespace shoal::theory {

/// The coordinates that a search may move; their components of the field are to vanish.
struct Unknowns {
  std::vector<Index> indices;
  std::vector<bool> logarithmic;
  std::vector<double> typical;  ///< The size of each, below which a change counts as small.
};

struct Root {
  Vector coordinates;
  bool degenerate = false;  ///< The Jacobian is singular there.
  bool on_plateau = false;  ///< A component is 0 all around, as a rate is where it underflows.
};

/// Newton's method with a line search. Gives nothing if it stalls or runs off towards 0 or
/// infinity.
std::optional<Root> find_root(Field& field, const Values& values, const Unknowns& unknowns,
                              Vector start);

/// Whether the field's components vanish at a point, relative to their sensitivity there.
bool is_root(Field& field, const Values& values, const Unknowns& unknowns, const Vector& point);

}  // namespace shoal::theory
