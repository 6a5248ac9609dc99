#pragma once

#include <functional>
#include <vector>

namespace shoal::theory {

/// Numbers that stay the same wherever a function is smooth, such as the truth of its comparisons.
using Branches = std::function<std::vector<double>(double)>;

/// The integral of a piecewise smooth function. Its jumps and kinks are located first, because a
/// quadrature rule can miss a short piece without noticing. `branches` is empty for a smooth
/// function; `cycles` is about how often the function oscillates. Throws LeftOut if the integral
/// does not converge.
double integrate(const std::function<double(double)>& f, const Branches& branches, double from,
                 double to, double cycles);

/// The ends of the range, and between them the places where the branches change.
std::vector<double> smooth_pieces(const Branches& branches, double from, double to);

/// The integral of a function that may have logarithmic singularities anywhere, to about 1e-10
/// or to ten digits, whichever is less exact. Throws LeftOut if it does not converge.
double integrate_singular(const std::function<double(double)>& f, double from, double to);

}  // namespace shoal::theory
