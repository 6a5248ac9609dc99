#include "analysis/numerics/hurwitz.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/numerics/left_out.hpp"

namespace shoal::theory {
namespace {

constexpr std::size_t kHighestDegree = 24;

// Extra precision, because the determinants are products of hundreds of factors, found from far
// larger terms that cancel.
using Wide = long double;
using Row = std::vector<Wide>;

Row polynomial_with(std::span<const std::complex<double>> roots) {
  std::vector<std::complex<Wide>> coefficients{1};
  for (const std::complex<Wide> root : roots) {
    coefficients.emplace_back(0);
    for (std::size_t k = coefficients.size() - 1; k > 0; --k)
      coefficients[k] -= root * coefficients[k - 1];
  }
  Row real(coefficients.size());
  std::ranges::transform(coefficients, real.begin(), [](const auto& z) { return z.real(); });
  return real;
}

/// Routh's scheme would break down at a zero minor, so each minor uses elimination with pivoting.
Wide hurwitz_minor(const Row& polynomial, std::size_t size) {
  std::vector<Row> rows(size, Row(size));
  for (std::size_t i = 0; i < size; ++i)
    for (std::size_t j = 0; j < size && j <= 2 * i + 1; ++j)
      if (2 * i + 1 - j < polynomial.size()) rows[j][i] = polynomial[2 * i + 1 - j];

  Wide determinant = 1;
  for (std::size_t k = 0; k < size; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < size; ++i)
      if (std::abs(rows[i][k]) > std::abs(rows[pivot][k])) pivot = i;
    if (rows[pivot][k] == 0) return 0;
    determinant *= pivot == k ? rows[k][k] : -rows[pivot][k];
    std::swap(rows[k], rows[pivot]);
    for (std::size_t i = k + 1; i < size; ++i) {
      const Wide factor = rows[i][k] / rows[k][k];
      for (std::size_t j = k; j < size; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  return determinant;
}

}  // namespace

HurwitzTest hurwitz_test(std::span<const std::complex<double>> eigenvalues) {
  if (eigenvalues.size() > kHighestDegree)
    throw LeftOut(fmt::format("the characteristic polynomial has degree {}, and the limit is {}",
                              eigenvalues.size(), kHighestDegree));
  const Row polynomial = polynomial_with(eigenvalues);
  HurwitzTest test{.polynomial = {polynomial.begin(), polynomial.end()}};
  for (std::size_t size = 1; size < polynomial.size(); ++size) {
    const Wide minor = hurwitz_minor(polynomial, size);
    if (minor != 0 && !std::isnormal(static_cast<double>(minor)))
      throw LeftOut("the Hurwitz determinants lie beyond the range of double precision");
    test.determinants.push_back(static_cast<double>(minor));
  }
  return test;
}

}  // namespace shoal::theory
