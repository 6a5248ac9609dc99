#pragma once

#include <complex>
#include <span>
#include <vector>

namespace shoal::theory {

struct HurwitzTest {
  /// The characteristic polynomial's coefficients, from the highest power's, which is 1.
  std::vector<double> polynomial;
  /// The leading minors of its Hurwitz matrix: all are positive exactly if the system is stable.
  std::vector<double> determinants;
};

/// The test for a real matrix with these eigenvalues. Throws LeftOut if the degree is so high
/// that rounding would decide the signs.
HurwitzTest hurwitz_test(std::span<const std::complex<double>> eigenvalues);

}  // namespace shoal::theory
