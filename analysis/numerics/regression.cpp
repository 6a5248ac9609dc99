#include "analysis/numerics/regression.hpp"

#include <Eigen/Cholesky>

#include <cmath>
#include <numeric>

namespace shoal {
namespace {

std::vector<double> centred(std::span<const float> values, double mean) {
  std::vector<double> deviations;
  deviations.reserve(values.size());
  for (const float value : values) deviations.push_back(std::isfinite(value) ? value - mean : 0);
  return deviations;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

Spread spread_of(std::span<const float> values) {
  double count = 0;
  double sum = 0;
  for (const float value : values) {
    count += std::isfinite(value) ? 1 : 0;
    sum += std::isfinite(value) ? value : 0;
  }
  if (count == 0) return {};
  const std::vector<double> deviations = centred(values, sum / count);
  return {sum / count, std::sqrt(dot(deviations, deviations) / count)};
}

Regression::Regression(std::span<const float> features, std::size_t observations) {
  // The ridge keeps the matrix invertible when features are collinear.
  constexpr double kRidge = 1e-3;
  for (; !features.empty(); features = features.subspan(observations)) {
    centres_.push_back(spread_of(features.first(observations)).mean);
    std::vector<double>& column =
        columns_.emplace_back(centred(features.first(observations), centres_.back()));
    const double length = std::sqrt(dot(column, column));
    scales_.push_back(length > 0 ? 1 / length : 0);
    for (double& entry : column) entry *= scales_.back();
  }
  const auto size = static_cast<Eigen::Index>(columns_.size());
  Eigen::MatrixXd correlations(size, size);
  for (Eigen::Index i = 0; i < size; ++i)
    for (Eigen::Index j = 0; j <= i; ++j)
      correlations(i, j) = i == j ? 1 + kRidge : dot(columns_[i], columns_[j]);
  const Eigen::LLT<Eigen::MatrixXd> factor(correlations);
  for (Eigen::Index i = 0; i < size; ++i) {
    const Eigen::VectorXd row = factor.solve(Eigen::VectorXd::Unit(size, i));
    inverse_.insert(inverse_.end(), row.begin(), row.end());
  }
}

Regression::Fit Regression::fit(std::span<const float> target) const {
  Fit result{spread_of(target).mean};
  std::vector<double> rest = centred(target, result.mean);
  const double squares = dot(rest, rest);
  std::vector<double> products;
  products.reserve(columns_.size());
  for (const std::vector<double>& column : columns_) products.push_back(dot(column, rest));
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const double slope =
        std::inner_product(products.begin(), products.end(), &inverse_[i * columns_.size()], 0.0);
    for (std::size_t k = 0; k < rest.size(); ++k) rest[k] -= slope * columns_[i][k];
    result.slopes.push_back(slope * scales_[i]);
  }
  result.error = std::sqrt(dot(rest, rest) / static_cast<double>(rest.size()));
  result.unexplained = squares > 0 ? dot(rest, rest) / squares : 0;
  return result;
}

}  // namespace shoal
