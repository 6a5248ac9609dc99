#pragma once

#include <span>
#include <vector>

#include "analysis/local/linearization.hpp"

// The moments of the homogeneous linearised model
//   du = (J + sum of e_i J_i) u dt + sum over k of (G_k + sum of e_i G_ki) u dW_k.

namespace shoal::theory {

/// E[u], or E[u u^T] as its upper triangle row by row.
enum class Order { kFirst, kSecond };

/// A closed linear system for one order of moments. Its unknowns form blocks, each of the
/// moments' size.
struct MomentSystem {
  Order order;
  Matrix generator;
  Vector initial_weights;  ///< Block b starts as this multiple of the initial moments.
  Vector readout;          ///< The moments are this combination of the blocks.
};

/// Exact: a block for each joint state of the switching and Markov noises. Throws LeftOut under
/// multiplicative Ornstein-Uhlenbeck noise, or if there would be more unknowns than allowed.
MomentSystem exact_moments(const Linearization& linear, Order order, Index most_unknowns);

/// Shapiro and Loginov's closure: a block for the moments and one for their product with each
/// noise. It replaces e_i e_j by the covariance of those noises. Throws LeftOut if no coloured
/// noise multiplies the deviations, if a Markov noise does, or if there would be more unknowns than
/// allowed.
MomentSystem closed_moments(const Linearization& linear, Order order, Index most_unknowns);

/// The largest real part of the system's spectrum.
double growth_rate(const MomentSystem& system);

/// The moments at rising times after a start from `deviation`: columns for the first order,
/// symmetric matrices for the second.
std::vector<Matrix> moment_course(const MomentSystem& system, const Vector& deviation,
                                  std::span<const double> elapsed);

}  // namespace shoal::theory
