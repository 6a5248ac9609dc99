#pragma once

#include "host/model/model.hpp"

namespace shoal {

/// The same expression of a model's states, with the value 0 wherever empty populations make a
/// product 0/0 or 0 times infinity although it tends to 0: S*I/(S + I), S^-0.1*S, x*ln(x).
Expr with_zero_limits(const Expr& e, const Model& model);

}  // namespace shoal
