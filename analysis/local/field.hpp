#pragma once

#include <utility>
#include <vector>

#include "analysis/numerics/matrix.hpp"
#include "host/model/values.hpp"

namespace shoal::theory {

// Local theory works in log coordinates: the logarithm of each population, and each variable as
// it is. There a population of 1e-12 is as well conditioned as one of 1.

/// What a term of a state's equation adds to the rate of that state's coordinate, Ito's
/// correction aside: for a population, the term per capita.
Expr in_log_coordinates(const Model& model, std::size_t state, const Expr& term);

/// A vector of expressions in log coordinates, with its exact Jacobian.
class Field {
 public:
  struct Sample {
    Vector value;
    Matrix jacobian;
  };

  explicit Field(const std::vector<Expr>& components);

  Vector value(const Values& values, const Vector& coordinates);
  Sample operator()(const Values& values, const Vector& coordinates);

 private:
  std::vector<std::pair<Index, Index>> entries_;  ///< The Jacobian's entries that are not always 0.
  Tape value_;
  Tape jacobian_;
};

}  // namespace shoal::theory
