#pragma once

#include "host/system/system.hpp"

namespace shoal {

/// Gives each coordinate what a step lacks of weak order 2; nothing if its noise is additive.
void add_second_order_terms(System& system);

}  // namespace shoal
