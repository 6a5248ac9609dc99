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

}  // namespace shoal::theory
