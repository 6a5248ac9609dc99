#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/laws/noise_law.hpp"

// Means over the stationary laws of coloured noises, for expressions that need not be linear in
// them. The results use the further parameters that with_noise_laws supplies.

namespace shoal::theory {

/// Two noises whose effects on the expressions do not simply add up, if there are such.
std::optional<std::pair<std::size_t, std::size_t>> interacting_noises(
    std::span<const Expr> expressions);

/// A point of the rule by which a standard normal law is averaged.
struct NormalNode {
  double z = 0;
  double weight = 0;

  /// So far out that it is left out if the expression is undefined there, as a run would hardly
  /// ever meet it.
  bool is_remote() const { return z < -4.5 || z > 4.5; }
};

/// The midpoint rule with Gaussian weights. It is exact to rounding for smooth functions, and
/// unlike Gauss-Hermite's it still converges at kinks.
const std::vector<NormalNode>& normal_nodes();

/// Throws LeftOut if correlated noises interact, or if too many noises do.
Expr averaged_over_noise(const Model& model, const Expr& e);

}  // namespace shoal::theory
