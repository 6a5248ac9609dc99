#pragma once

#include "host/system/system.hpp"

// The edges of the states' ranges: 0 for a population, and `[bounds]`.

namespace shoal {

/// Whether a noise of the state vanishes at one of its bounds, other than at 0.
bool fades_at_a_bound(const Model& model, std::size_t state);

/// Gives a system, whose equations are translated, its walls and its fading noises.
void add_edges(const Model& model, System& system);

/// A jump that would pass a wall ends on it.
Jump within_walls(Jump jump, const System& system);
/// A coordinate that rests on an absorbing wall does not jump.
Jump unless_absorbed(Jump jump, const System& system);

/// A state's translated value, which on a bound is that bound to the last bit.
Expr value_within_bounds(const Model& model, const System& system, std::size_t state, Expr value);

}  // namespace shoal
