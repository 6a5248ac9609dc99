#pragma once

#include <map>
#include <optional>

#include "host/expression/expr.hpp"

namespace shoal::theory {

/// A coefficient free of states, times constant powers of states.
struct Monomial {
  using Powers = std::map<std::size_t, double>;  ///< By state; none is 0.
  Expr coefficient = 1;
  Powers powers;
};

std::optional<Monomial> as_monomial(const Expr& e);

}  // namespace shoal::theory
