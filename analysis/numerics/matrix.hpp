#pragma once

#include <Eigen/Core>

#include <complex>
#include <vector>

// The decompositions that the theory needs. They are instantiated here alone, because each costs
// many seconds of compilation.

namespace shoal::theory {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Eigen::Index;

/// Eigenvalues by falling real part, then by falling imaginary part.
using Spectrum = std::vector<std::complex<double>>;

/// Throws LeftOut if the matrix is not finite or the iteration fails.
Spectrum eigenvalues(const Matrix& a);

Matrix product(const Matrix& a, const Matrix& b);

/// a * c * a^T
Matrix congruence(const Matrix& a, const Matrix& c);

Matrix exponential(const Matrix& a);

struct Solution {
  Vector x;  ///< If the matrix is singular: one of many solutions, or no solution.
  bool unique = true;
};

/// Solves a * x = b for a square matrix, whatever the scales of its rows and columns.
Solution solve_linear(Matrix a, Vector b);

/// The vectors that `a` takes to 0, up to a billionth of its size, as columns. Entries that small
/// are exactly 0.
Matrix null_space(const Matrix& a);

/// Solves a * c + c * a^T + q = 0 for a stable a.
Matrix solve_lyapunov(Matrix a, Matrix q);

/// Solves a * c * a^T + q = c for an a whose eigenvalues lie within the unit circle.
Matrix solve_discrete_lyapunov(Matrix a, Matrix q);

}  // namespace shoal::theory
