#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analysis/growth/summand.hpp"
#include "host/model/values.hpp"

namespace shoal::theory {

/// The long-run mean of an expression over the coloured noises and over time or, for an impulse,
/// over its firings and draws, while the states stand still. For an impulse at a rate it is the sum
/// over the firings in a unit of time.
class LongRunMean {
 public:
  /// `impulse` is the one, by `every` or `rate`, that the expression belongs to, if any. Throws
  /// LeftOut if the expression has no long run.
  LongRunMean(const Model& model, const Expr& e, const Impulse* impulse = nullptr);

  /// Throws LeftOut if the expression does not repeat, or its mean cannot be found.
  double operator()(const Values& values, std::span<const double> states);

 private:
  class Averager;

  std::vector<ColouredNoise> noises_;
  std::vector<DriverCorrelation> correlations_;
  std::size_t draws_;
  Kind clock_;
  std::optional<Expr> given_period_;  ///< The period from [run], in units of the clock.
  std::vector<Summand> summands_;
};

}  // namespace shoal::theory
