#include "analysis/numerics/matrix.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <boost/dynamic_bitset.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {
namespace {

double largest_entry(const Matrix& a) { return a.lpNorm<Eigen::Infinity>(); }

/// Parlett and Reinsch's similarity by powers of 2. Eigen does not balance, and without it states
/// in very different units would cost the eigenvalues their accuracy.
void balance(Matrix& a) {
  for (bool changed = true; changed;) {
    changed = false;
    for (Index i = 0; i < a.rows(); ++i) {
      const double diagonal = std::exchange(a(i, i), 0);
      const double column = a.col(i).lpNorm<1>();
      const double row = a.row(i).lpNorm<1>();
      if (column > 0 && row > 0) {
        const double factor = std::ldexp(1, (std::ilogb(row) - std::ilogb(column)) / 2);
        if (column * factor + row / factor < 0.9 * (column + row)) {
          a.col(i) *= factor;
          a.row(i) /= factor;
          changed = true;
        }
      }
      a(i, i) = diagonal;
    }
  }
}

/// The groups of indices that influence one another, directly or not. Ordered by these groups the
/// matrix is block triangular, as it is at every equilibrium on the boundary.
std::vector<std::vector<Index>> coupled_groups(const Matrix& a) {
  const Index n = a.rows();
  std::vector<boost::dynamic_bitset<>> reaches(n, boost::dynamic_bitset<>(n));
  for (Index i = 0; i < n; ++i)
    for (Index j = 0; j < n; ++j) reaches[i][j] = i == j || a(i, j) != 0;
  for (Index via = 0; via < n; ++via)
    for (auto& from : reaches)
      if (from[via]) from |= reaches[via];

  std::vector<std::vector<Index>> groups;
  for (Index i = 0; i < n; ++i) {
    const auto own = std::ranges::find_if(
        groups, [&](const auto& group) { return reaches[i][group[0]] && reaches[group[0]][i]; });
    (own == groups.end() ? groups.emplace_back() : *own).push_back(i);
  }
  return groups;
}

}  // namespace

Spectrum eigenvalues(const Matrix& a) {
  if (!a.allFinite()) throw LeftOut("the model has no finite derivative at this point");
  Spectrum spectrum;
  for (const std::vector<Index>& group : coupled_groups(a)) {
    Matrix block = a(group, group);
    balance(block);
    Eigen::EigenSolver<Matrix> solver;
    // Repeated complex pairs, as identical noises produce, converge slowly.
    solver.setMaxIterations(400 * block.rows()).compute(block, /*computeEigenvectors=*/false);
    if (solver.info() != Eigen::Success) throw LeftOut("the eigenvalues did not converge");
    spectrum.insert(spectrum.end(), solver.eigenvalues().begin(), solver.eigenvalues().end());
  }
  std::ranges::sort(spectrum, std::greater{},
                    [](const auto& z) { return std::pair(z.real(), z.imag()); });
  return spectrum;
}

Matrix product(const Matrix& a, const Matrix& b) { return a * b; }

Matrix congruence(const Matrix& a, const Matrix& c) {
  return product(product(a, c), a.transpose());
}

Matrix exponential(const Matrix& a) {
  // Scaling and squaring of exp(a) - 1, which keeps slow modes accurate beside fast ones.
  const double norm = a.lpNorm<1>();
  if (!std::isfinite(norm)) return Matrix::Constant(a.rows(), a.cols(), NAN);
  const int squarings = norm > 0 ? std::max(0, std::ilogb(norm) + 3) : 0;
  const Matrix small = a * std::ldexp(1, -squarings);
  Matrix term = small;
  Matrix excess = small;
  // With a norm below 1/4 the thirteenth term is below rounding.
  for (int order = 2; order <= 12; ++order) {
    term = product(term, small) / order;
    excess += term;
  }
  const Matrix identity = Matrix::Identity(a.rows(), a.cols());
  int squared = 0;
  for (; squared < squarings && largest_entry(excess + identity) > 0.5; ++squared)
    excess = product(excess, excess) + 2 * excess;
  // Once every mode has decayed, the 1 in exp(a) - 1 would swamp the result, so square exp(a).
  Matrix result = excess + identity;
  for (; squared < squarings; ++squared) result = product(result, result);
  return result;
}

Matrix null_space(const Matrix& a) {
  constexpr double kNegligible = 1e-9;
  Eigen::FullPivLU<Matrix> lu(a);
  lu.setThreshold(kNegligible);
  if (lu.dimensionOfKernel() == 0) return Matrix(a.cols(), 0);
  const Matrix basis = lu.kernel();
  return (basis.array().abs() < kNegligible).select(0, basis);
}

Solution solve_linear(Matrix a, Vector b) {
  const auto scale_for = [](double size) { return std::isnormal(size) ? 1 / size : 1; };
  for (Index i = 0; i < a.rows(); ++i) {
    const double scale = scale_for(a.row(i).lpNorm<Eigen::Infinity>());
    a.row(i) *= scale;
    b[i] *= scale;
  }
  Vector scales(a.cols());
  for (Index j = 0; j < a.cols(); ++j) {
    scales[j] = scale_for(a.col(j).lpNorm<Eigen::Infinity>());
    a.col(j) *= scales[j];
  }
  Eigen::FullPivLU<Matrix> lu(a);
  lu.setThreshold(1e-11);
  const Vector x = lu.solve(b);
  return {x.cwiseProduct(scales), lu.isInvertible()};
}

Matrix solve_discrete_lyapunov(Matrix a, Matrix q) {
  // Smith's iteration: each round doubles the number of periods that have been summed.
  for (int round = 0; round < 50; ++round) {
    q += congruence(a, q);
    a = product(a, a);
    if (largest_entry(a) < 1e-30) return (q + q.transpose()) / 2;
  }
  throw LeftOut("the fixed point is too close to losing its stability");
}

Matrix solve_lyapunov(Matrix a, Matrix q) {
  // Roberts' iteration for the matrix sign. It needs no eigenvectors, so that coinciding
  // eigenvalues are no special case.
  const Matrix identity = Matrix::Identity(a.rows(), a.cols());
  for (int iteration = 0; iteration < 100; ++iteration) {
    const bool converged = largest_entry(a + identity) < 1e-9;
    const Matrix inverse = Eigen::FullPivLU<Matrix>(a).setThreshold(0).solve(identity);
    const double scale = std::sqrt(largest_entry(inverse) / largest_entry(a));
    q = (scale * q + congruence(inverse, q) / scale) / 2;
    a = (scale * a + inverse / scale) / 2;
    if (converged) return (q + q.transpose()) / 4;
  }
  throw LeftOut("the equilibrium is too close to losing its stability");
}

}  // namespace shoal::theory
