#pragma once

#include "host/system/system.hpp"

namespace shoal {

/// What a coordinate's Heun step lacks of weak order 2; nothing if its noise is additive.
Expr second_order_terms(const System& system, const Coordinate& coordinate);

}  // namespace shoal
