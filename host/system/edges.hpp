#pragma once

#include "host/system/system.hpp"

// The edges of the states' ranges: 0 for a population, and `[bounds]`.

namespace shoal {

/// Whether a noise of the state vanishes at one of its bounds, other than at 0.
bool fades_at_a_bound(const Model& model, std::size_t state);

/// Adds the walls and the fading noises to a system whose equations are already translated.
void add_edges(const Model& model, System& system);

/// A jump that would pass a wall ends on it.
Jump within_walls(Jump jump, const System& system);
/// A coordinate that rests on an absorbing wall does not jump.
Jump unless_absorbed(Jump jump, const System& system);

/// A state's translated value. On a bound it is exactly that bound, without the rounding of
/// exp(log(bound)).
Expr value_within_bounds(const Model& model, const System& system, std::size_t state, Expr value);

}  // namespace shoal
