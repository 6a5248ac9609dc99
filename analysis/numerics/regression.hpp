#pragma once

#include <span>
#include <vector>

namespace shoal {

/// Least-squares predictions from one set of features. A value that is not finite counts as the
/// mean of its feature.
class Regression {
 public:
  /// `features` is [feature][observation].
  Regression(std::span<const float> features, std::size_t observations);

  struct Fit {
    double mean = 0;
    std::vector<double> slopes;  ///< For the features minus their centres.
    double error = 0;            ///< The standard deviation of the residuals.
    double unexplained = 0;  ///< The residuals' share of the variance; 0 if there is no variance.
  };
  Fit fit(std::span<const float> target) const;

  const std::vector<double>& centres() const { return centres_; }

 private:
  std::vector<double> centres_;
  std::vector<double> scales_;
  std::vector<std::vector<double>> columns_;  ///< Centred, and of length 1 unless constant.
  /// The inverse of the columns' correlation matrix, with a small ridge.
  std::vector<double> inverse_;
};

struct Spread {
  double mean = 0;
  double deviation = 0;
};

/// The mean and standard deviation of the values that are finite.
Spread spread_of(std::span<const float> values);

}  // namespace shoal
