#pragma once

#include <functional>
#include <vector>

#include "host/expression/expr.hpp"

namespace shoal {

/// An expression as offset + sum of coefficient * atom, the atoms in order of appearance.
struct LinearForm {
  struct Term {
    Expr coefficient;
    Expr atom;
  };
  Expr offset;
  std::vector<Term> terms;

  Expr sum() const;
};

/// Splits `e` as far as it is linear. Offset and coefficients are made of the parts for which
/// `is_scalar` holds; what cannot be split further becomes an atom.
LinearForm linear_form(const Expr& e, const std::function<bool(const Expr&)>& is_scalar);

}  // namespace shoal
