#pragma once

#include <vector>

#include "host/model/model.hpp"

namespace shoal::theory {

/// The law of an impulse's new values among many individuals, to leading order in its draws. Both
/// parts run along the impulse's assignments.
struct ImpulseMoments {
  std::vector<Expr> mean;
  /// Independent deviations of mean 0. The sum of their outer products is the covariance.
  std::vector<std::vector<Expr>> deviations;
};

/// Throws LeftOut if a value jumps with a draw, other than by comparing a uniform one with a level.
ImpulseMoments moments_of(const Impulse& impulse);

/// What a node becomes among many individuals, given its rewritten arguments: states and draws are
/// no longer rounded, and the arguments of draws are no longer checked.
Expr without_rounding(const Expr& node, std::span<const Expr> arguments);

/// The new value less the old. A floor at 0 under a fixed change, as in max(x - 1, 0), is dropped.
Expr change_of(std::size_t state, const Expr& value);

}  // namespace shoal::theory
