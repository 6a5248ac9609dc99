#pragma once

#include "host/system/system.hpp"

namespace shoal {

/// Gives each coordinate the terms that a step needs for weak order 2; none for additive noise.
void add_second_order_terms(System& system);

}  // namespace shoal
